"""Moved."""

from knuth_widget._diagnosis.sampling import *  # noqa: F403
