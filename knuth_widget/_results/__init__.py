"""What users hold: fits, histograms, edges and the review of a table."""
