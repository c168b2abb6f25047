"""A planned experiment: its jobs, and what becomes of their outputs."""
