"""Rules between columns that nearly every row keeps, and the rows that break them."""
