"""Simulations with known truth, and the workflow that sets scans against it."""
