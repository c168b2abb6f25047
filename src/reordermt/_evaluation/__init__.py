"""Scoring translations against references, and testing whether scores differ."""
