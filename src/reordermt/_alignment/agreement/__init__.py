"""Two hidden Markov models that are trained to agree (Liang, Taskar and Klein 2006)."""
