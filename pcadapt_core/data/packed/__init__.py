"""Hard calls at two bits each."""

MAX_PLOIDY = 26
"""The largest dosage that three digits in base 3 can hold."""
