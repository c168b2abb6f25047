"""What a method is, and how methods are found. `reordermt.plugin` has the public names."""
