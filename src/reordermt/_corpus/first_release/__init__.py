"""How systems of version 0.1 read and write text. It stays as it is, so that they do too."""
