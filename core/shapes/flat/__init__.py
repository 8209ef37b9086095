"""Flat metal of any outline, by RWG functions on triangles."""
