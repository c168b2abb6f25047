"""Chart search: CYK+ builds a hypergraph, and cube pruning scores it."""
