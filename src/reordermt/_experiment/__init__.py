"""From a config to a plan of cached artifacts."""
