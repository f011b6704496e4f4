"""What `vcftools --012` writes."""

from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.codes import DosageCodes
from pcadapt_core.formats.genotypes.collect import named_samples, position
from pcadapt_core.formats.genotypes.matrices import sample_lines
from pcadapt_core.formats.genotypes.options import MatrixOptions
from pcadapt_core.formats.genotypes.recognising import files_012
from pcadapt_core.formats.text import BLANKS, TextFile


def read_012(path: Path, options: MatrixOptions) -> Genotypes:
    """One numbered line per individual, with ids and positions in two more files."""
    file, names, places = map(TextFile, files_012(path))
    ids, sites = [line.strip(BLANKS) for _, line in names.lines()], []
    for number, cells in delimited.rows(places):
        if len(cells) != 2:
            raise places.error(number, "expected a contig and a position")
        sites.append((cells[0], position(places, number, cells[1]), "."))
    codes = DosageCodes(file, options.ploidy or 2, ("-1",))
    blocks = sample_lines(file, delimited.rows(file), codes, len(sites) + 1, 1, options)
    if blocks.n_samples != len(ids):
        raise InputError(f"{path} has {blocks.n_samples} individuals, {names.path.name} {len(ids)}")
    snps = pd.DataFrame(sites, columns=["chrom", "pos", "id"])
    return blocks.finish(snps, named_samples(names.path, ids), {})
