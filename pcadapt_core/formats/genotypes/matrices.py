"""Matrices of allele counts: lines of cells that are SNPs or individuals."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.assembly import SampleRows, SnpBlocks
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.codes import DosageCodes
from pcadapt_core.formats.genotypes.coding import settled
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS, SnpColumns, named_samples, position
from pcadapt_core.formats.genotypes.options import BareMatrixOptions, FormatOptions, UnnamedOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import BLANKS, TextFile, plain_path, start_of

Rows = Iterator[tuple[int, Sequence[str]]]


def read_geno(path: Path, options: BareMatrixOptions) -> Genotypes:
    """LEA's .geno has a line per SNP, and a digit per individual."""
    file = TextFile(path)
    if "\t" in start_of(path).partition("\n")[0].strip(BLANKS):
        return _read_angsd(file, options)
    rows = ((number, line.strip(BLANKS)) for number, line in file.lines())
    return _read_bare(file, rows, options, ("9",), by_snp=True)


def _read_angsd(file: TextFile, options: BareMatrixOptions) -> Genotypes:
    """ANGSD's .geno has a contig, a position, perhaps two alleles, and then calls of the second."""
    rows = ((number, line.split()) for number, line in file.lines())
    first, columns = next(rows), SnpColumns()
    skipped = 4 if "".join(first[1][2:4]).isalpha() else 2
    if len(first[1]) <= skipped:
        raise file.error(first[0], "expected digits, or ANGSD's contig, position and calls")

    def calls() -> Rows:
        for number, cells in itertools.chain([first], rows):
            if len(cells) == len(first[1]):
                columns.extend(chrom=cells[:1], pos=[position(file, number, cells[1])])
                if skipped == 4:
                    columns.extend(other=cells[2:3], counted=cells[3:4])
            yield number, cells

    codes = DosageCodes(file, options.ploidy or 2, ("-1",), options.coding)
    blocks = snp_lines(file, calls(), codes, len(first[1]), skipped, options)
    samples = unnamed_samples(file.path, blocks.n_samples, options)
    remarks = Remarks([f"{file.path.name} was read as ANGSD's calls, from -doGeno 2 or 3."])
    return remarks.added_to(blocks.finish(columns.table(), samples, {}))


def read_pcadapt(path: Path, options: BareMatrixOptions) -> Genotypes:
    file = TextFile(path)
    return _read_bare(file, delimited.rows(file), options, ("9", "NA"), by_snp=True)


def read_lfmm(path: Path, options: BareMatrixOptions) -> Genotypes:
    file = TextFile(path)
    return _read_bare(file, delimited.rows(file), options, ("9", "-9", "NA"), by_snp=False)


def snp_lines(
    file: TextFile, rows: Rows, codes: DosageCodes, width: int, skipped: int, options: FormatOptions
) -> SnpBlocks:
    """Read rows of `width` cells, of which all but the first `skipped` are one SNP's calls."""
    blocks = SnpBlocks(file.path, width - skipped, options.memory_gb)
    calls = (codes.read(number, cells, width, skipped) for number, cells in rows)
    while batch := list(itertools.islice(calls, BATCH_CALLS // width + 1)):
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
    file: TextFile, rows: Rows, options: BareMatrixOptions, missing: Sequence[str], *, by_snp: bool
) -> Genotypes:
    if (first := next(rows, None)) is None:
        raise InputError(f"{file.path} is empty")
    codes = DosageCodes(file, options.ploidy, missing, options.coding)
    read_lines = snp_lines if by_snp else sample_lines
    blocks = read_lines(file, itertools.chain([first], rows), codes, len(first[1]), 0, options)
    samples = unnamed_samples(file.path, blocks.n_samples, options)
    return settled(file.path, blocks.finish(None, samples, {}), codes, options)


def unnamed_samples(
    path: Path, count: int, options: UnnamedOptions, unit: str = "individual"
) -> pd.DataFrame:
    """Name the samples from the list that the user gave, or else number them."""
    if options.sample_ids is None:
        return named_samples(path, [str(n) for n in range(1, count + 1)])
    samples = _listed_samples(Path(options.sample_ids), more_columns=unit == "pool")
    if len(samples) != count:
        raise InputError(f"{options.sample_ids} lists {len(samples)} ids for {count} {unit}s")
    return samples


def _listed_samples(path: Path, *, more_columns: bool) -> pd.DataFrame:
    """Read one id per line, or the ids of PLINK's .fam or of EIGENSTRAT's .ind."""
    suffix = plain_path(path).suffix.lower()
    if suffix == ".fam":
        return plink_tables.read_fam(path)
    file, ids = TextFile(path), []
    for number, line in file.lines():
        name = line.split()[0] if suffix == ".ind" else line.strip(BLANKS)
        if more_columns:  # As in BayPass's lists of populations.
            name = name.split("\t")[0].strip(BLANKS)
        if "\t" in name:
            raise file.error(number, "expected one id on each line, and no further columns")
        ids.append(name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name)
    return named_samples(path, ids)
