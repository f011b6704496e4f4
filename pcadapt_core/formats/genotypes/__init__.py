"""One module or folder per format of genotypes."""
