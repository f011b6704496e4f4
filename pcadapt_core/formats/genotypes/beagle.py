"""The genotype likelihoods that ANGSD writes with -doGlf 2.

A line has a marker, its two alleles, and three likelihoods for each individual.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Floats
from pcadapt_core.data.disk.cell_spool import CellSpool
from pcadapt_core.data.disk.cells import DiskLikelihoods
from pcadapt_core.data.disk.spool import SnpBatch
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.likelihoods.codes import encode
from pcadapt_core.formats.delimited import heading
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.numbers import Layout, NumberFile
from pcadapt_core.formats.genotypes.options import UnnamedOptions
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

_NAMES = 3
_ANGSD_BASES = dict(zip("0123", "ACGT", strict=True))
_SITE = re.compile(r"(.+)[_:]([0-9]{1,18})")


def read_beagle(path: Path, options: UnnamedOptions, spooling: Spooling) -> SnpData:
    text, remarks = NumberFile(TextFile(path, workers=spooling.workers)), Remarks()
    has_header = heading(text.first[0]) == "marker"
    samples = _individuals(text, has_header, options)
    layout = Layout(_NAMES, 3 * len(samples), "a likelihood, 0 or more,")
    spool = CellSpool(DiskLikelihoods, path, samples, spooling.store, options.memory_gb)
    example = None
    for batch in text.batches(layout, has_header=has_header):
        values = batch.values
        if not (values.min() >= 0 and values.max() < np.inf):
            batch.require(~((values < 0) | np.isinf(values)), layout)
        if spool.n_snps == 0 and _are_phred(values.reshape(-1, 3)):
            raise text.file.error(
                int(batch.lines[0]),
                "these look like phred-scaled likelihoods, in which 0 is the best. Give each "
                "value x as 10^(-x/10), or give the VCF with --field PL",
            )
        markers = batch.names(0)
        sites = list(map(_SITE.fullmatch, markers))
        example = example or next(filter(None, sites), None)
        snps = SnpBatch.of(
            id=markers,
            chrom=[site[1] if site else "0" for site in sites],
            pos=[int(site[2]) if site else 0 for site in sites],
            other=[_ANGSD_BASES.get(allele, allele) for allele in batch.names(1)],
            counted=[_ANGSD_BASES.get(allele, allele) for allele in batch.names(2)],
        )
        spool.add(snps, encode(values.reshape(len(values), -1, 3)), text.file.share_read)
        spooling.tell(text.file.share_read)
    check_last_cell(text.file, remarks)
    if example:
        remarks.note(
            f"Positions are from the markers: {example[0]!r} is at {example[2]} on {example[1]!r}."
        )
    return remarks.added_to(spool.finish(2))


def _are_phred(triples: Floats) -> bool:
    """The least is 0, and others exceed 1. No reads could exclude just one genotype."""
    triples = triples[triples.max(axis=1) > 0]
    zeros = (triples == 0).sum(axis=1)
    return bool(triples.max(initial=0) > 1 and zeros.min() > 0 and (zeros == 1).mean() > 0.5)


def _individuals(text: NumberFile, has_header: bool, options: UnnamedOptions) -> pd.DataFrame:
    cells, path = text.first[_NAMES:], text.file.path
    if not cells or len(cells) % 3:
        raise text.file.error(
            text.line,
            f"there are {len(text.first)} columns; expected a marker, its two alleles, and three "
            "likelihoods for each individual",
        )
    if not has_header or options.sample_ids is not None:
        return unnamed_samples(path, len(cells) // 3, options)
    # R and pandas add a suffix to the second and third heading.
    for column, cell in enumerate(cells):
        if not cell.startswith(cells[column - column % 3]):
            raise text.file.error(
                text.line,
                f"column {_NAMES + column + 1} is headed {cell[:40]!r}, but each individual should "
                "head three columns in a row; --sample-ids can name them instead",
            )
    return named_samples(path, cells[::3])
