"""Earlier deliveries as they are stored, and the review of a new one by them."""
