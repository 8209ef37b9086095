"""Measured or simulated data from other sources, and their comparison with our results."""
