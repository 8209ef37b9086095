"""The method of moments, for bodies alone and in scenes. See docs/physics.md."""
