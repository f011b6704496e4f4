"""The tools that make the manual: its site, its reference and its pictures."""
