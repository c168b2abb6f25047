"""Search, and the forest and k-best lists that every search shares."""
