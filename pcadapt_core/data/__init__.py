"""The kinds of data behind one interface, with their SNP and sample tables."""
