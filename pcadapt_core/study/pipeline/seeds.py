"""Seeds that descend from the configured one by name, so that new jobs change no old ones."""

import hashlib


def derive_seed(seed: int, name: str) -> int:
    """Return a 63-bit seed. NumPy's `SeedSequence` makes distinct seeds independent."""
    return int.from_bytes(hashlib.sha256(f"{seed}/{name}".encode()).digest()[:8]) >> 1
