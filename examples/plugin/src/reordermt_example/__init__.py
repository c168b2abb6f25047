"""Three small methods. docs/new-feature.md of reordermt walks through them."""
