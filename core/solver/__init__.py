"""Method of moments for bodies of revolution, alone and in arrays. See docs/physics.md."""
