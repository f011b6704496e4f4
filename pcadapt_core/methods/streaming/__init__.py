"""Scanning a whole genome: fit on a sample of the SNPs, score all in blocks, and then join them."""
