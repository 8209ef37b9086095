"""Plane and solid geometry, in metres. Nothing here meshes or solves."""
