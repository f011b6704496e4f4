"""Other people's scans: a shell command that reads PLINK files and writes a score per SNP."""

import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats.text import TextFile

_SHOWN = ("genotypes.bed", "genotypes.bim", "genotypes.fam", "samples.tsv")


def run_external(
    command: str, data: Path, ids: Sequence[str], **values: Any
) -> NDArray[np.float64]:
    """Run `command` on a copy of the data set in `data` that leaves the truth behind."""
    with tempfile.TemporaryDirectory(prefix="external-") as name:
        folder = Path(name)
        for file in _SHOWN:
            shutil.copy(data / file, folder)
        scores = folder / "scores.txt"
        values |= {"prefix": folder / "genotypes", "samples": folder / "samples.tsv"}
        values |= {"scores": scores, "tmp": folder}
        # Only these names are replaced, so the braces of awk and the shell need no escaping.
        pattern = r"(?<!\$)\{(" + "|".join(values) + r")\}"
        filled = re.sub(pattern, lambda found: shlex.quote(str(values[found[1]])), command)
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", filled], check=False)
        if done.returncode or not scores.exists():
            problem = (
                f"exited with code {done.returncode}" if done.returncode else "wrote no {scores}"
            )
            raise InputError(f"the command {problem}: {filled}")
        return read_scores(scores, ids)


def read_scores(path: Path, ids: Sequence[str]) -> NDArray[np.float64]:
    """Read a score per line in the order of the .bim file, or lines of an id and a score."""
    file, rows = TextFile(path), {name: row for row, name in enumerate(ids)}
    lines = [(number, text.split()) for number, text in file.lines()]
    by_id = bool(lines) and len(lines[0][1]) == 2
    if not by_id and len(lines) != len(ids):
        raise InputError(f"the command wrote {len(lines)} scores for {len(ids)} SNPs")
    scores = np.full(len(ids), np.nan)
    for row, (number, fields) in enumerate(lines):
        try:
            (text,) = fields[by_id:]
            scores[rows.pop(fields[0]) if by_id else row] = np.nan if text == "NA" else float(text)
        except (KeyError, ValueError):
            expected = "a SNP's id, once, and its score" if by_id else "one number or NA"
            raise file.error(number, f"expected {expected}, not {' '.join(fields)!r}") from None
    return scores
