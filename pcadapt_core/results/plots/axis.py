"""One axis for a whole genome, for the figures and for the report's page."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.contigs import natural_key
from pcadapt_core.data.tables import is_placed


@dataclass(frozen=True)
class GenomeAxis:
    """The contigs laid end to end, and then one more for the SNPs that have no place.

    Attributes
    ----------
    contigs
        A row each: `name` (missing for the unplaced SNPs), its `first` and `last` position, where
        it starts on the axis (`offset`), and how far along the axis one position goes (`step`).
    contig, position
        Of each SNP. The position of an unplaced one is its record's number.
    """

    contigs: pd.DataFrame
    contig: NDArray[np.intp]
    position: NDArray[np.int64]

    @property
    def x(self) -> NDArray[np.float64]:
        offset, first, step = (self.contigs[c].to_numpy() for c in ("offset", "first", "step"))
        return offset[self.contig] + (self.position - first[self.contig]) * step[self.contig]

    @property
    def widths(self) -> NDArray[np.float64]:
        return ((self.contigs["last"] - self.contigs["first"]) * self.contigs["step"]).to_numpy()


def genome_axis(snps: pd.DataFrame) -> GenomeAxis:
    placed = is_placed(snps)
    codes, seen = pd.factorize(snps["chrom"][placed])
    names = sorted(map(str, seen), key=natural_key)
    contig = np.full(len(snps), len(names))
    contig[placed] = pd.Index(names).get_indexer(pd.Index(seen.astype(str)))[codes]
    position = np.where(placed, snps["pos"], snps["record"])
    contigs = pd.Series(position).groupby(contig).agg(first="min", last="max")
    contigs = contigs.assign(name=pd.Series(names, dtype=object), step=1.0)
    lengths = (contigs["last"] - contigs["first"] + 1).to_numpy(float)
    if not placed.any():
        return GenomeAxis(contigs.assign(offset=contigs["first"].astype(float)), contig, position)
    if not placed.all():
        # The unplaced SNPs get as much room, on average, as the others.
        width = lengths[:-1].sum() / placed.sum() * (~placed).sum()
        contigs.loc[len(names), "step"], lengths[-1] = width / lengths[-1], width
    lengths += lengths.mean() / 50
    return GenomeAxis(contigs.assign(offset=np.cumsum(lengths) - lengths), contig, position)
