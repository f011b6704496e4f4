"""The job that turns somebody else's data set, and its truth, into a case of a study."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.reading import read
from pcadapt_core.formats.text import TextFile
from pcadapt_core.study.pipeline.sample import write_data

_MEANINGS = {"1": True, "true": True, "0": False, "false": False}


def import_data(spec: dict[str, Any], folder: Path) -> None:
    """Records that reading leaves out, by its filters or as unusable, leave the truth too."""
    found = read(spec["genotypes"], **spec["read"])
    if not isinstance(found, Genotypes):
        raise InputError(f"'{spec['key']}' needs hard calls, and these data are {found.kind}")
    print(*found.source["warnings"], sep="\n", file=sys.stderr)
    selected = _selected(Path(spec["truth"]), spec["truth_column"], found.snps["id"])
    usable = (found.snps["status"] == OK).to_numpy()
    if lost := int(selected[~usable].sum()):
        print(f"{lost} causal SNPs were filtered out, and are not to be found.", file=sys.stderr)
    snps = found.snps[usable].reset_index(drop=True)
    genotypes = Genotypes(found.calls[usable], snps, found.samples, found.ploidy)
    truth = pd.DataFrame({"id": snps["id"], "selected": selected[usable]})
    truth["locus_set"] = truth["selected"].astype(int)
    if spec["by_region"]:
        if not genotypes.placed.all():
            raise InputError(f"'{spec['key']}.near' needs a contig and a position for every SNP")
        truth = truth.assign(chrom=snps["chrom"], place=snps["pos"])
    write_data(genotypes, truth, folder)


def _selected(path: Path, column: str, ids: pd.Series) -> np.ndarray:
    """Read a table of `id` and `column`. SNPs that it does not list are neutral."""
    if ids.duplicated().any():
        raise InputError(f"the truth goes by id, but {listing(ids[ids.duplicated()])} repeat")
    file = TextFile(path)
    rows = [(number, _cells(line)) for number, line in file.lines()]
    heading = rows[0][1] if rows else []
    if not {"id", column} <= set(heading):
        raise InputError(f"{path} needs the columns 'id' and {column!r}; it has {listing(heading)}")
    truth = {}
    for number, cells in rows[1:]:
        row = dict(zip(heading, cells, strict=False))
        if len(cells) != len(heading) or row[column].lower() not in _MEANINGS:
            raise file.error(number, f"expected {len(heading)} cells, with 0 or 1 under {column!r}")
        if row["id"] in truth:
            raise file.error(number, f"the id {row['id']!r} is listed twice")
        truth[row["id"]] = _MEANINGS[row[column].lower()]
    causal = {name for name, is_selected in truth.items() if is_selected}
    if absent := causal - set(ids):
        raise InputError(
            f"{path} has selected SNPs that the genotypes lack: {listing(sorted(absent))}"
        )
    if truth and not ids.isin(truth.keys()).any():
        raise InputError(f"no id of {path}, such as {listing(truth, 3)}, is among the genotypes")
    return ids.isin(causal).to_numpy()


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in "\t,;" if mark in line), None)
    return [cell.strip().strip('"') for cell in line.split(separator)]
