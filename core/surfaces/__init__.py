"""The method of moments on triangles, for plates and boards: meshing, operators and systems."""
