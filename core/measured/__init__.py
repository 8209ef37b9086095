"""Data from elsewhere, and how far our results lie from them."""
