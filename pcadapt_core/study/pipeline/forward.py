"""The job that runs the forward phase, and stores the individuals that samples are drawn from."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core.study.simulate.forward import evolve
from pcadapt_core.study.simulate.linked.forward import evolve_in_space, evolve_linked
from pcadapt_core.study.simulate.model import Adaptation, Evolution, Genome, Landscape


def run_forward(spec: dict[str, Any], shards: Sequence[Path], output: Path) -> None:
    evolution = Evolution(**spec["evolution"])
    founders = np.concatenate([np.load(path) for path in shards])
    stored: dict[str, Any]
    if spec["genome"]:
        linked = evolution, Genome(**spec["genome"]), Adaptation(**spec["adaptation"])
        if spec["landscape"]:
            landscape = Landscape(**spec["landscape"])
            stored = evolve_in_space(*linked, landscape, founders, spec["seed"])
        else:
            stored = evolve_linked(*linked, founders, spec["seed"])
    else:
        # Shuffled first, so that replicates with one ancestry select different SNPs.
        rng = np.random.default_rng(spec["seed"])
        alleles = evolve(evolution, rng.permutation(founders), int(rng.integers(2**63)))
        stored = {"packed": np.packbits(alleles, axis=-1)}
    np.savez(output, n_snps=len(founders), **stored)
