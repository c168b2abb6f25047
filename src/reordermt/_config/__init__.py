"""The config: every key with its default and its limits, and the reading of its file."""
