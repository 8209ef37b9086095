"""Printed boards: a slab of dielectric, with copper on its faces."""
