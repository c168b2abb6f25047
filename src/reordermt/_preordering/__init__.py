"""Syntax-based reordering of the source (Khalilov, Fonollosa and Dras 2009)."""
