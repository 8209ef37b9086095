"""Files and links: `readers` take them in, and `writers` give them out."""
