"""The method of moments for bodies of revolution: one small system for each azimuthal order."""
