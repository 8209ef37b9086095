"""Pulses: section 6 of the paper. See docs/pulses.md for each definition."""
