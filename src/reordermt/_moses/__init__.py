"""Moses models: reading them as our own, and writing ours for Moses."""
