"""Moved."""

from knuth_widget._diagnosis.values.point_mass import ADVICE as ADVICE
