"""Portable vector instructions for compiled kernels."""
