"""The job that writes one simulated data set."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.simulate.model import Sampling
from pcadapt_core.study.simulate.sampling import draw_linked_sample, draw_sample


def run_sample(spec: dict[str, Any], population: Path, folder: Path) -> None:
    with np.load(population) as stored:
        haplotypes = np.unpackbits(stored["packed"], axis=-1, count=stored["n_snps"])
        loci = {
            name: stored[name] for name in ("chrom", "pos", "cm", "locus_set") if name in stored
        }
        places = stored.get("places")
    sampling, seed = Sampling(**spec["sampling"]), spec["seed"]
    if loci:
        genotypes, truth = draw_linked_sample(
            haplotypes, sampling, pd.DataFrame(loci), seed, places
        )
    else:
        sets = spec["n_sets"], spec["loci_per_set"]
        genotypes, truth = draw_sample(haplotypes, sampling, *sets, seed)
    write_data(genotypes, truth, folder)


def write_data(genotypes: Genotypes, truth: pd.DataFrame, folder: Path) -> None:
    write_bed(genotypes, folder / "genotypes")
    write_tsv(genotypes.samples, folder / "samples.tsv")
    write_tsv(truth, folder / "truth.tsv")
