"""BayPass's counts: a line per SNP, with the counts of its two alleles in each population.

As in BayPass, they are reads if the pools' sizes are given.
"""

from pathlib import Path

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.pools import Pools
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.numbers import Layout, NumberFile
from pcadapt_core.formats.genotypes.options import BayPassOptions
from pcadapt_core.formats.genotypes.pooled import PoolRows, are_counts
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.tables.snps import listed_snps
from pcadapt_core.formats.text import TextFile

# Genotyped populations have their full count at most SNPs. Depths vary more than this.
_FULL_COUNT = 0.6


def read_baypass(path: Path, options: BayPassOptions) -> Pools:
    text, remarks = NumberFile(TextFile(path)), Remarks()
    width = len(" ".join(text.first).split())
    if width % 2:
        problem = f"there are {width} columns; expected two counts for each population"
        raise text.file.error(text.line, problem)
    samples = unnamed_samples(path, width // 2, options, "pool")
    are_reads = options.pool_size is not None
    if are_reads:
        is_named = options.sample_ids is not None
        samples = with_pool_sizes(
            samples, text.file, text.line, options, remarks, is_named=is_named, as_baypass=True
        )
    elif options.ploidy is not None:
        raise InputError("the option ploidy applies to BayPass's counts only with --pool-size")
    rows, layout = PoolRows(path, samples, options.memory_gb), Layout(0, width, "a count")
    for batch in text.batches(layout, has_header=False):
        batch.require(are_counts(batch.values) & ~np.isnan(batch.values), layout)
        first, second = batch.values[:, ::2], batch.values[:, 1::2]
        rows.add(first, first + second, text.file.share_read)
    check_last_cell(text.file, remarks)
    snps = listed_snps(options.snp_table, rows.n_snps, remarks)
    pools = rows.finish(snps, "reads" if are_reads else "alleles", options.ploidy)
    if not are_reads:
        _say_they_are_alleles(path, pools, remarks)
    return remarks.added_to(pools)


def _say_they_are_alleles(path: Path, pools: Pools, remarks: Remarks) -> None:
    sentence = (
        f"The counts of {path.name} were taken for the alleles of genotyped individuals. If they "
        "are the reads of pools, give --pool-size."
    )
    if np.median(np.median(pools.depth, axis=0) / pools.depth.max(axis=0).clip(1)) < _FULL_COUNT:
        remarks.warn(f"{sentence} Their totals vary between SNPs as depths do.")
    else:
        remarks.note(sentence)
