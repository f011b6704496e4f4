"""Population structure: products with the genotype matrix, principal components, K and linkage."""
