"""The way between text as people write it and the tokens that models see."""
