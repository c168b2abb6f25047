"""Text: reading, tokenising, casing, cleaning and vocabularies."""
