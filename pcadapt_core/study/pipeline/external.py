"""Other people's scans: a shell command that reads PLINK files and writes a score per SNP."""

import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.filtering import filter_snps
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.formats.text import TextFile
from pcadapt_core.stats.constants import COMMON_MAF
from pcadapt_core.stats.linkage import thinned_rows
from pcadapt_core.stats.qvalues import benjamini_hochberg

_SHOWN = ("genotypes.bed", "genotypes.bim", "genotypes.fam", "samples.tsv")
_HEADINGS = {"id", "score", "pvalue", "qvalue", "called"}
_THINNED_R2 = 0.2


def run_external(command: str, data: Path, genotypes: Genotypes, **values: Any) -> pd.DataFrame:
    """Run `command` on a copy of the data set in `data` that leaves the truth behind."""
    ids = genotypes.snps["id"].tolist()
    with tempfile.TemporaryDirectory(prefix="external-") as name:
        folder = Path(name)
        for file in _SHOWN:
            shutil.copy(data / file, folder)
        scores = folder / "scores.txt"
        values |= {"prefix": folder / "genotypes", "samples": folder / "samples.tsv"}
        values |= {"scores": scores, "tmp": folder}
        if "{thinned}" in command:
            values["thinned"] = folder / "thinned"
            write_bed(_thinned(genotypes), values["thinned"])
        if "{environment}" in command:
            values["environment"] = folder / "environment.tsv"
            write_tsv(genotypes.samples.filter(regex="^(id$|environment)"), values["environment"])
        # Only these names are replaced, so the braces of awk and the shell need no escaping.
        pattern = r"(?<!\$)\{(" + "|".join(values) + r")\}"
        filled = re.sub(pattern, lambda found: shlex.quote(str(values[found[1]])), command)
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", filled], check=False)
        if done.returncode or not scores.exists():
            problem = (
                f"exited with code {done.returncode}" if done.returncode else "wrote no {scores}"
            )
            raise InputError(f"the command {problem}: {filled}")
        table = read_scores(scores, ids)
    print(f"The command scored {table['score'].count():,} of {len(ids):,} SNPs.", file=sys.stderr)
    return table


def _thinned(genotypes: Genotypes) -> Genotypes:
    """Keep the common SNPs and, if they have places, thin them for LD."""
    data = filter_snps(genotypes, COMMON_MAF)
    rows = thinned_rows(data, data.tested, _THINNED_R2) if data.placed.any() else data.tested
    snps = genotypes.snps.iloc[rows].reset_index(drop=True)
    return Genotypes(genotypes.calls[rows], snps, genotypes.samples, genotypes.ploidy)


def read_scores(path: Path, ids: Sequence[str]) -> pd.DataFrame:
    """Return `id`, `score` and, if the command gave them, `qvalue` (or p-values) and `called`.

    Without a line of headings, a line is a score, or an id and a score. Without ids, lines are in
    the order of the .bim file.
    """
    table = _read_columns(TextFile(path), ids)
    if "pvalue" in table:
        strength = -np.log10(table["pvalue"].clip(lower=np.finfo(float).tiny)).dropna()
        if "score" not in table:
            table["score"] = strength
        if "qvalue" not in table:
            table["qvalue"] = pd.Series(benjamini_hochberg(strength.to_numpy()), strength.index)
    if "score" not in table:
        raise InputError("the command wrote neither a column 'score' nor a column 'pvalue'")
    return table.assign(id=ids).filter(["id", "score", "qvalue", "called"])


def _read_columns(file: TextFile, ids: Sequence[str]) -> pd.DataFrame:
    lines = [(number, text.split()) for number, text in file.lines()]
    first = lines[0][1] if lines else []
    if first and set(first) <= _HEADINGS:
        headings, lines = first, lines[1:]
    else:
        headings = ["id", "score"] if len(first) == 2 else ["score"]
    if "id" not in headings and len(lines) != len(ids):
        raise InputError(f"the command wrote {len(lines)} scores for {len(ids)} SNPs")
    columns = {name: np.full(len(ids), np.nan) for name in headings if name != "id"}
    unseen = {name: row for row, name in enumerate(ids)}
    for place, (number, fields) in enumerate(lines):
        try:
            cells = dict(zip(headings, fields, strict=True))
            row = unseen.pop(cells.pop("id")) if "id" in cells else place
            for name, text in cells.items():
                columns[name][row] = _number(text, is_probability=name != "score")
        except (KeyError, ValueError):
            problem = f"expected {', '.join(headings)}, not {' '.join(fields)!r}"
            rules = (
                "an id is a SNP's, once; a value is a number or NA; all but scores are from 0 to 1"
            )
            raise file.error(number, f"{problem} ({rules})") from None
    return pd.DataFrame(columns)


def _number(text: str, *, is_probability: bool) -> float:
    value = np.nan if text == "NA" else float(text)
    if is_probability and (value < 0 or value > 1):
        raise ValueError(text)
    return value
