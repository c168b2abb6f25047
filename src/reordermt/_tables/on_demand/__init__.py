"""Rules on demand, from a suffix array over the aligned corpus (Lopez 2007 and 2008)."""
