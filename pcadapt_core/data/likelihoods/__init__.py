"""Genotype likelihoods of diploids, at two bytes each."""
