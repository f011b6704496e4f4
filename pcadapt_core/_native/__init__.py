"""Vector instructions, the compile cache and threads. There is no genetics here."""
