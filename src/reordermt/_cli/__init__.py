"""The `reordermt` command."""
