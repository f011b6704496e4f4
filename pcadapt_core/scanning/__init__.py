"""The one path from data to a result. Start at `run`."""
