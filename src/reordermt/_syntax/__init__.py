"""Tags and trees over our own tokens."""
