"""Files in and out, links, and the disk cache."""
