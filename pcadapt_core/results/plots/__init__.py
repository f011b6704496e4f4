"""Figures. Each function returns a Matplotlib figure, and none touches global state."""
