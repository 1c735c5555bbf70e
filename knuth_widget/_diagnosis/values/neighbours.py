"""Moved."""

from knuth_widget._diagnosis.profile.written import looks_like_a_limit as looks_like_a_limit
