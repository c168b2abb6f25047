"""Slow, obvious twins of the kernels, in plain Python. They share no code with the product."""
