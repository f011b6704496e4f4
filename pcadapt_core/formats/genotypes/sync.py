"""PoPoolation2's synchronised pileup: the reads of each base in each pool.

A line has contig, position, reference base, and A:T:C:G:N:deletions for each pool.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Index, Mask
from pcadapt_core.data.disk.cell_spool import CellSpool
from pcadapt_core.data.disk.cells import DiskPools
from pcadapt_core.data.disk.spool import SnpBatch
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.delimited import heading
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.numbers import Batch, Layout, NumberFile
from pcadapt_core.formats.genotypes.options import SyncOptions
from pcadapt_core.formats.genotypes.pooled import are_counts, two_alleles
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.text import TextFile

_BASES, _UNKNOWN_BASE, _COUNTS, _NAMES = "ATCG", 4, 6, 3
_PAIRS = np.array([[f"{counted}\t{other}\n" for other in _BASES] for counted in _BASES], "S")
_BASE_OF_LETTER = np.array([_BASES.find(chr(byte).upper()) for byte in range(256)])


def read_sync(path: Path, options: SyncOptions, spooling: Spooling) -> SnpData:
    text, remarks = NumberFile(TextFile(path, workers=spooling.workers)), Remarks()
    if len(text.first) <= _NAMES:
        problem = "expected a contig, a position, a base and the counts of each pool"
        raise text.file.error(text.line, f"{problem}, divided by tabs")
    has_header = _is_header(text.first)
    samples = _pools(text, has_header, options, remarks)
    layout = Layout(_NAMES, len(samples), "six counts such as 0:12:3:0:0:0", _COUNTS)
    spool = CellSpool(DiskPools, path, samples, spooling.store, options.memory_gb)
    for batch in text.batches(layout, has_header=has_header):
        reads = batch.values
        if not batch.are_counts:
            batch.require(are_counts(reads), layout)
            np.nan_to_num(reads, copy=False)  # A masked site has dots.
        reads = reads.reshape(len(reads), len(samples), _COUNTS)
        reads[..., _UNKNOWN_BASE] = 0
        reference = _BASE_OF_LETTER[batch.letters(2)]
        counted, depth, alleles, has_third = two_alleles(reads, len(_BASES), reference)
        snps = _snps(batch, alleles, has_third)
        spool.add(snps, DiskPools.cells(counted, depth), text.file.share_read)
        spooling.tell(text.file.share_read)
    check_last_cell(text.file, remarks)
    return remarks.added_to(spool.finish(options.ploidy))


def _is_header(cells: list[str]) -> bool:
    return len(cells) > _NAMES and heading(cells[1]) in ("pos", "position", "bp")


def _pools(
    text: NumberFile, has_header: bool, options: SyncOptions, remarks: Remarks
) -> pd.DataFrame:
    headers = (
        [text.first]
        if has_header
        else [
            cells[cells[0] == "#" :]
            for cells in text.comments
            if _is_header(cells[cells[0] == "#" :])
        ]
    )
    path = text.file.path
    if headers and options.sample_ids is None:
        samples = named_samples(path, headers[-1][_NAMES:])
    else:
        samples = unnamed_samples(path, len(text.first) - _NAMES, options, "pool")
    is_named = bool(headers) or options.sample_ids is not None
    return with_pool_sizes(samples, text.file, text.line, options, remarks, is_named=is_named)


def _snps(batch: Batch, alleles: Index, has_third: Mask) -> SnpBatch:
    """No Python object is made for a site, since there may be a hundred million."""
    contigs, lengths = batch.runs(0)
    edges = np.flatnonzero(np.diff(has_third, prepend=~has_third[0], append=~has_third[-1]))
    statuses = np.where(has_third[edges[:-1]], "multiallelic", OK)
    return SnpBatch(
        chrom=list(zip(contigs, lengths.tolist(), strict=True)),
        pos=batch.positions(1),
        status=list(zip(statuses.tolist(), np.diff(edges).tolist(), strict=True)),
        ids=b".\n" * len(alleles),
        alleles=_PAIRS[alleles[:, 0], alleles[:, 1]].tobytes(),
    )
