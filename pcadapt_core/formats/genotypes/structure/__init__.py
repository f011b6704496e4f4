"""The input of STRUCTURE (Pritchard et al. 2000), in one row or two for each individual."""
