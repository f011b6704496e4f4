"""The job that runs the forward phase, and stores the individuals that samples are drawn from."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core.study.simulate.forward import evolve
from pcadapt_core.study.simulate.model import Evolution


def run_forward(spec: dict[str, Any], shards: Sequence[Path], output: Path) -> None:
    """Shuffle the SNPs first, so that replicates with one ancestry select different ones."""
    rng = np.random.default_rng(spec["seed"])
    frequencies = rng.permutation(np.concatenate([np.load(path) for path in shards]))
    alleles = evolve(Evolution(**spec["evolution"]), frequencies, int(rng.integers(2**63)))
    np.savez(output, packed=np.packbits(alleles, axis=-1), n_snps=len(frequencies))
