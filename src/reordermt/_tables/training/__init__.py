"""Learning a table: extract, count, score, pack. No result depends on the memory budget."""
