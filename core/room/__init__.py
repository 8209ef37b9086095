"""The link between a tag and an anchor in a box-shaped room, by geometrical optics."""
