"""Scans against the truth, and our numbers against the paper's."""
