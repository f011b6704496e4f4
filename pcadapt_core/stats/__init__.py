"""Principal components, K, linkage, robust estimates and q-values."""
