"""Data that stay on disk, and are fetched a few rows at a time."""
