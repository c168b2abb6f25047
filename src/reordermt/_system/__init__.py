"""Whole translators: text in, text out."""
