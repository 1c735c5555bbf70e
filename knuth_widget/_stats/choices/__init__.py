"""Which axis and which edges to show, once a column has been analysed."""
