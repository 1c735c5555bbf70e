"""The exact map between the user's numbers or times and float64."""
