"""Bodies of revolution: one small system for each azimuthal order."""
