"""Bare matrices of allele counts: lines of cells that are SNPs or individuals."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed.assembly import SampleRows, SnpBlocks
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.codes import DosageCodes
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.options import BareMatrixOptions, FormatOptions
from pcadapt_core.formats.text import BLANKS, TextFile

Rows = Iterator[tuple[int, Sequence[str]]]

_BATCH_CALLS = 1 << 20


def read_geno(path: Path, options: BareMatrixOptions) -> Genotypes:
    """One line per SNP and one digit per individual."""
    file = TextFile(path)
    rows = ((number, line.strip(BLANKS)) for number, line in file.lines())
    return _read_bare(file, rows, options, ("9",), by_snp=True)


def read_pcadapt(path: Path, options: BareMatrixOptions) -> Genotypes:
    """One line per SNP."""
    file = TextFile(path)
    return _read_bare(file, delimited.rows(file), options, ("9", "NA"), by_snp=True)


def read_lfmm(path: Path, options: BareMatrixOptions) -> Genotypes:
    """One line per individual."""
    file = TextFile(path)
    return _read_bare(file, delimited.rows(file), options, ("9", "-9", "NA"), by_snp=False)


def snp_lines(
    file: TextFile, rows: Rows, codes: DosageCodes, width: int, skipped: int, options: FormatOptions
) -> SnpBlocks:
    """Read rows of `width` cells, of which all but the first `skipped` are one SNP's calls."""
    blocks = SnpBlocks(file.path, width - skipped, options.memory_gb)
    calls = (codes.read(number, cells, width, skipped) for number, cells in rows)
    while batch := list(itertools.islice(calls, _BATCH_CALLS // width + 1)):
        blocks.add(np.array(batch), codes.ploidy, file.share_read)
    return blocks


def sample_lines(
    file: TextFile, rows: Rows, codes: DosageCodes, width: int, skipped: int, options: FormatOptions
) -> SnpBlocks:
    """As `snp_lines`, for rows that are individuals."""
    individuals = SampleRows(file.path, width - skipped, codes.ploidy, options.memory_gb)
    for number, cells in rows:
        individuals.add(codes.read(number, cells, width, skipped), file.share_read)
    return individuals.transposed()


def _read_bare(
    file: TextFile, rows: Rows, options: BareMatrixOptions, missing: Iterable[str], *, by_snp: bool
) -> Genotypes:
    if (first := next(rows, None)) is None:
        raise InputError(f"{file.path} is empty")
    codes = DosageCodes(file, options.ploidy, tuple(missing))
    read_lines = snp_lines if by_snp else sample_lines
    blocks = read_lines(file, itertools.chain([first], rows), codes, len(first[1]), 0, options)
    ids = [str(number) for number in range(1, blocks.n_samples + 1)]
    if options.sample_ids is not None:
        names = TextFile(Path(options.sample_ids))
        ids = [line.strip(BLANKS) for _, line in names.lines()]
        if len(ids) != blocks.n_samples:
            raise InputError(
                f"{names.path} lists {len(ids)} ids for {blocks.n_samples} individuals"
            )
    samples = named_samples(Path(options.sample_ids or file.path), ids)
    return codes.settled(blocks.finish(None, samples, {}))
