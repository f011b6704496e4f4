"""Genes, gene sets and traits."""
