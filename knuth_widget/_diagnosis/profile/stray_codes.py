"""Moved."""

from knuth_widget._diagnosis.profile.frequencies import MIN_COUNT as MIN_COUNT
