"""Lines of real text: several sentences, markup, literals, terms and capitals."""
