"""Whole chromosomes: their map, founders from msprime, meiosis, and selection on them."""
