"""KenLM's binary files, read back into lists of n-grams."""
