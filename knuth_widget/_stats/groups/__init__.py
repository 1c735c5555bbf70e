"""Groups on shared bins, and the evidence that they differ."""
