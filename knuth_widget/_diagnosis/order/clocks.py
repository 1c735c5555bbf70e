"""Moved."""

from knuth_widget._diagnosis.timeline.clocks import *  # noqa: F403
