"""Word links, and the consistent blocks that they allow."""
