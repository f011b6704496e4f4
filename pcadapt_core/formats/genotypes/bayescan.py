"""BayeScan's input of allele counts, and its table of results."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.populations import Populations

_HEADERS = (["prob", "log10(PO)", "qval", "alpha", "fst"], ["prob", "log10(PO)", "alpha", "fst"])


def write_bayescan(genotypes: SnpData, path: Path) -> list[str]:
    """Write the tested SNPs, numbered from 1. Returns the populations in the order written."""
    populations = Populations(genotypes)
    counted, copies = populations.alleles(genotypes.tested)
    loci = np.arange(1, len(counted) + 1)
    with path.open("w") as file:
        file.write(f"[loci]={len(loci)}\n\n[populations]={len(populations.names)}\n")
        for number, (first, both) in enumerate(zip(counted.T, copies.T, strict=True), start=1):
            file.write(f"\n[pop]={number}\n")
            np.savetxt(file, np.column_stack([loci, both, first, both - first]), "%d %d 2 %d %d")
    return populations.names


def read_bayescan_fst(path: Path, n_loci: int) -> dict[str, NDArray[np.float64]]:
    """Read the `_fst.txt` of version 2.1 or 2.0.1. Its first column, the locus, has no heading."""
    header, *rows = [line.split() for line in path.read_text().strip().splitlines() or [""]]
    if header not in _HEADERS:
        raise InputError(f"BayeScan wrote the unknown header {' '.join(header)!r}")
    if len(rows) != n_loci:
        raise InputError(f"BayeScan wrote {len(rows)} rows for {n_loci} loci")
    values = np.empty((n_loci, len(header)))
    for locus, row in enumerate(rows, start=1):
        try:
            number, *values[locus - 1] = map(float, row)
        except ValueError:
            number = np.nan
        if number != locus or len(row) != len(header) + 1 or np.isnan(values[locus - 1]).any():
            raise InputError(f"BayeScan wrote {' '.join(row)!r} for locus {locus}")
    return dict(zip(header, values.T, strict=True))
