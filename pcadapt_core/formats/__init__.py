"""Users' files: text decoding first, then genotypes, tables and annotation."""
