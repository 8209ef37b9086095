"""The front ends that start the page or stand in for it: the command line, and notebooks."""
