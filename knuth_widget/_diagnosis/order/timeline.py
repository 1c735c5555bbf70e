"""Moved."""

from knuth_widget._diagnosis.timeline.timeline import *  # noqa: F403
