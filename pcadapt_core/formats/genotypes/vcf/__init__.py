"""VCF, plain or compressed."""
