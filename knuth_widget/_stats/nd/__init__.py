"""Histograms in several dimensions: the same posterior, with M = M_1 × … × M_D."""
