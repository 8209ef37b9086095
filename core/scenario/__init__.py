"""The description of a design, its parts, and their validation."""
