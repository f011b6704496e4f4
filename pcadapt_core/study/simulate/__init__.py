"""Simulated data with known truth: a scenario, its neutral phase, its forward phase, a sample."""
