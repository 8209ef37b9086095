"""Currents on triangles: the mesher, the integrals and the band that plates and boards share."""
