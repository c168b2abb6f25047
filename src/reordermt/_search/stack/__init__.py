"""Stack search: translations grow from left to right, a phrase, template or tuple at a time."""
