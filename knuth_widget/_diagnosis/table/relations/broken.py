"""Moved."""

from knuth_widget._diagnosis.rules.relation import *  # noqa: F403
