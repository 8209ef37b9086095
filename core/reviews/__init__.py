"""Figures for design reviews: spacing, ranging, beams and the element itself."""
