"""The statistics, in NumPy and SciPy alone. Nothing here knows of widgets."""
