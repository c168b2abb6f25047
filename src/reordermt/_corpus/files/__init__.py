"""The formats that users have: as corpora, and as documents to translate."""
