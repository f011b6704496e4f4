"""PoPoolation2's synchronised pileup: the reads of each base in each pool.

A line has contig, position, reference base, and A:T:C:G:N:deletions for each pool.
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.delimited import heading
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.numbers import Layout, NumberFile
from pcadapt_core.formats.genotypes.options import SyncOptions
from pcadapt_core.formats.genotypes.pooled import PoolRows, are_counts, two_alleles
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.text import TextFile

_BASES, _UNKNOWN_BASE, _COUNTS, _NAMES = "ATCG", 4, 6, 3
_BASE_OF_LETTER = np.array([_BASES.find(chr(byte).upper()) for byte in range(256)])


def read_sync(path: Path, options: SyncOptions) -> Pools:
    text, remarks = NumberFile(TextFile(path)), Remarks()
    if len(text.first) <= _NAMES:
        problem = "expected a contig, a position, a base and the counts of each pool"
        raise text.file.error(text.line, f"{problem}, divided by tabs")
    has_header = _is_header(text.first)
    samples = _pools(text, has_header, options, remarks)
    layout = Layout(_NAMES, len(samples), "six counts such as 0:12:3:0:0:0", _COUNTS)
    rows, columns = PoolRows(path, samples, options.memory_gb), defaultdict[str, list[Any]](list)
    for batch in text.batches(layout, has_header=has_header):
        reads = batch.values
        if not batch.are_counts:
            batch.require(are_counts(reads), layout)
            np.nan_to_num(reads, copy=False)  # A masked site has dots.
        reads = reads.reshape(len(reads), len(samples), _COUNTS)
        reads[..., _UNKNOWN_BASE] = 0
        reference = _BASE_OF_LETTER[batch.letters(2)]
        counted, depth, alleles, has_third = two_alleles(reads, len(_BASES), reference)
        rows.add(counted, depth, text.file.share_read)
        contigs, lengths = batch.runs(0)
        columns["contigs"] += contigs
        columns["lengths"].append(lengths)
        columns["pos"].append(batch.positions(1))
        columns["alleles"].append(alleles.astype(np.int8))
        columns["has_third"].append(has_third)
    check_last_cell(text.file, remarks)
    snps = _snp_table(columns) if columns else None
    return remarks.added_to(rows.finish(snps, "reads", options.ploidy))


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


def _snp_table(columns: dict[str, list[Any]]) -> pd.DataFrame:
    def joined(name: str) -> NDArray[Any]:
        return np.concatenate(columns[name])

    def named(codes: NDArray[Any], names: Any) -> pd.Categorical:
        return pd.Categorical.from_codes(codes, pd.Index(list(names)))

    codes, contigs = pd.factorize(np.array(columns["contigs"], object))
    alleles = joined("alleles")
    table = {
        "chrom": named(np.repeat(codes, joined("lengths")), contigs),
        "pos": joined("pos"),
        "id": ".",
        "counted": named(alleles[:, 0], _BASES),
        "other": named(alleles[:, 1], _BASES),
        "status": named(joined("has_third").view(np.int8), [OK, "multiallelic"]),
    }
    return pd.DataFrame(table)
