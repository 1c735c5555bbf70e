"""The posterior as a function of the number of bins, and the search along it."""
