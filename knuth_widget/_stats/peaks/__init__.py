"""Which peaks of the density the values support."""
