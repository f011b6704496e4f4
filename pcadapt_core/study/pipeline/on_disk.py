"""The job that turns somebody else's data set, and its truth, into a case of a study."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, in_words, listing
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.reading import read
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.formats.text import TextFile
from pcadapt_core.study.pipeline.sample import write_data

_MEANINGS = {"1": True, "true": True, "0": False, "false": False}


def import_data(spec: dict[str, Any], folder: Path) -> None:
    """Records that reading leaves out, by its filters or as unusable, leave the truth too."""
    found = read(spec["genotypes"], **spec["read"])
    if found.kind != spec["kind"]:
        raise InputError(
            f"'{spec['key']}' needs {spec['kind']}, and these data are {found.kind}; set its 'kind'"
        )
    print(*found.source["warnings"], sep="\n", file=sys.stderr)
    usable = (found.snps["status"] == OK).to_numpy()
    truth = _truth(spec, found)
    if lost := int(truth["selected"][~usable].sum()):
        print(f"{lost} causal SNPs were filtered out, and are not to be found.", file=sys.stderr)
    truth, samples = truth[usable], found.samples
    if spec["by_region"] or "known" in spec:
        if not found.placed[usable].all():
            key = "near" if spec["by_region"] else "known"
            raise InputError(f"'{spec['key']}.{key}' needs a contig and a position for every SNP")
        truth = truth.assign(chrom=found.snps["chrom"], place=found.snps["pos"])
    if "environment" in spec:
        samples = samples.join(_environment(Path(spec["environment"]), samples["id"]))
    if isinstance(found, Genotypes):
        snps = found.snps[usable].reset_index(drop=True)
        write_data(Genotypes(found.calls[usable], snps, samples, found.ploidy), truth, folder)
    else:
        write_tsv(samples, folder / "samples.tsv")
        write_tsv(truth, folder / "truth.tsv")


def _truth(spec: dict[str, Any], data: SnpData) -> pd.DataFrame:
    ids = pd.Series(data.id_column(np.arange(data.n_snps)))
    if ids.duplicated().any():
        raise InputError(f"the truth goes by id, but {listing(ids[ids.duplicated()])} repeat")
    if "truth" in spec:
        selected = _selected(Path(spec["truth"]), spec["truth_column"], ids)
        return pd.DataFrame({"id": ids, "selected": selected, "locus_set": selected.astype(int)})
    truth = pd.DataFrame({"id": ids, "selected": False, "locus_set": 0, "locus": None})
    for number, (name, inside) in enumerate(_known_loci(Path(spec["known"]), data.snps), start=1):
        for column, value in (("selected", True), ("locus_set", number), ("locus", name)):
            truth.loc[inside, column] = value
    return truth


def _known_loci(path: Path, snps: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """Read a table of `chrom`, `start`, `end` and `name`, and yield each locus's SNPs."""
    file, names = TextFile(path), set[str]()
    for number, row in _rows(file, ["chrom", "start", "end", "name"]):
        start, end = (_number(file, number, row[key]) for key in ("start", "end"))
        inside = (snps["chrom"] == row["chrom"]) & snps["pos"].between(start, end)
        if not inside.any():
            contigs = listing(snps["chrom"].unique())
            raise file.error(number, f"no SNP lies in {row['name']!r}; the contigs are {contigs}")
        if row["name"] in names or not row["name"]:
            raise file.error(number, "each locus needs a name of its own")
        names.add(row["name"])
        yield row["name"], inside


def _environment(path: Path, ids: pd.Series) -> pd.DataFrame:
    """Read a table of `id` and variables, and return its rows for these individuals."""
    file, values = TextFile(path), {}
    for number, row in _rows(file, ["id"]):
        name = row.pop("id")
        values[name] = {f"environment_{k}": _number(file, number, v) for k, v in row.items()}
    if absent := [name for name in ids if name not in values]:
        raise InputError(f"{path} has no row for {listing(absent)}")
    return pd.DataFrame([values[name] for name in ids], ids.index)


def _selected(path: Path, column: str, ids: pd.Series) -> np.ndarray:
    """Read a table of `id` and `column`. SNPs that it does not list are neutral."""
    file, truth = TextFile(path), {}
    for number, row in _rows(file, ["id", column]):
        if row[column].lower() not in _MEANINGS:
            raise file.error(number, f"expected 0 or 1 under {column!r}")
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


def _rows(file: TextFile, columns: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    lines = [(number, _cells(line)) for number, line in file.lines()]
    heading = lines[0][1] if lines else []
    if not set(columns) <= set(heading):
        wanted = in_words(map(repr, columns))
        raise InputError(f"{file.path} needs the columns {wanted}; it has {listing(heading)}")
    for number, cells in lines[1:]:
        if len(cells) != len(heading):
            raise file.error(number, f"expected {len(heading)} cells")
        yield number, dict(zip(heading, cells, strict=True))


def _number(file: TextFile, line: int, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise file.error(line, f"expected a number, not {text!r}") from None


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in "\t,;" if mark in line), None)
    return [cell.strip().strip('"') for cell in line.split(separator)]
