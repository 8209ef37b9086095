"""tests/test_new_shape.py copies this folder to core/shapes."""
