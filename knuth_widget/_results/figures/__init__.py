"""One histogram as a Matplotlib figure: bars or a rose, with a model and its residuals."""
