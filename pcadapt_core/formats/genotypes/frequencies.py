"""Allele frequencies of pools: a bare matrix as R's pcadapt takes it, or a table with names."""

import itertools
from pathlib import Path

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.fractions import Fractions
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.options import FrequencyOptions
from pcadapt_core.formats.genotypes.pooled import frequency_pools
from pcadapt_core.formats.genotypes.recognising import FREQUENCY
from pcadapt_core.formats.genotypes.table import read_frequency_table
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.tables.snps import listed_snps
from pcadapt_core.formats.text import TextFile

# Without names, the SNPs are the side that is this many times as long as the other.
_LONGER = 4


def read_frequencies(path: Path, options: FrequencyOptions) -> Pools:
    file, remarks = TextFile(path), Remarks()
    rows = delimited.rows(file)
    line, cells = next(rows)
    if sum(FREQUENCY.fullmatch(cell) is None for cell in cells) > len(cells) / 2:
        if options.sample_ids is not None or options.snp_table is not None:
            raise InputError(f"{path} has names, so --sample-ids and --snp-table do not apply")
        return read_frequency_table(path, options, remarks)
    if options.coding is not None:
        raise InputError("the option coding does not apply to the allele frequencies of pools")
    cells, rows = delimited.without_spare_columns(cells, rows)
    lines = itertools.chain([(line, cells)], rows)
    values = Fractions(file, 1, "frequency", options).read(lines, len(cells), 0, True).values
    check_last_cell(file, remarks)
    if (options.rows or _orientation(path, len(values), len(cells), remarks)) == "samples":
        values = np.ascontiguousarray(values.T)
    samples = unnamed_samples(path, values.shape[1], options, "pool")
    is_named = options.sample_ids is not None
    samples = with_pool_sizes(samples, file, line, options, remarks, is_named=is_named)
    snps = snp_table(len(values), listed_snps(options.snp_table, len(values), remarks))
    return remarks.added_to(frequency_pools(values, snps, samples, options))


def _orientation(path: Path, n_rows: int, n_columns: int, remarks: Remarks) -> str:
    if max(n_rows, n_columns) < _LONGER * min(n_rows, n_columns):
        raise InputError(
            f"{path} has {n_rows} rows and {n_columns} columns, and either may be the pools; give "
            "--rows snps or --rows samples"
        )
    side = "rows" if n_rows < n_columns else "columns"
    remarks.note(f"The {side} of {path.name} were taken for the pools; --rows can say otherwise.")
    return "samples" if n_rows < n_columns else "snps"
