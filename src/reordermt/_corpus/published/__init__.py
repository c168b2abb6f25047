"""Public corpora that are prepared from a pinned commit of their repositories."""
