"""What is neutral: the structure and the LD of a sample of the SNPs. Start at `interface`."""
