"""Translation models, and how they are learnt from aligned text."""
