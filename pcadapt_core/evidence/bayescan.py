"""The program BayeScan, version 2.1 or 2.0.1, run on the same genotypes."""

import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.common.progress import Progress
from pcadapt_core.data.interface import SnpData
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.evidence.options import BayeScanOptions, find_bayescan
from pcadapt_core.formats.genotypes.bayescan import read_bayescan_fst, write_bayescan
from pcadapt_core.stats.qvalues import bayesian_qvalues


def fit(data: SnpData, options: BayeScanOptions, progress: Progress) -> Fit:
    """Score each SNP by BayeScan's Bayes factor. The program takes no seed, so runs differ."""
    program = find_bayescan(options.bayescan_path)
    with tempfile.TemporaryDirectory(prefix="bayescan-") as name:
        folder = Path(name)
        write_bayescan(data, folder / "counts.txt")
        progress(0, 1)
        _run(program, folder, options)
        table = read_bayescan_fst(folder / "scan_fst.txt", len(data.tested))
    progress(1, 1)
    # BayeScan writes odds of +-1000 where no draw or every draw was selected. Count half a draw.
    limit = math.log10(2 * options.bayescan_samples)
    log10_bf = np.clip(table["log10(PO)"], -limit, limit) + math.log10(options.prior_odds)
    columns = {"log10_bf": log10_bf, "posterior": table["prob"]}
    columns["qvalue"] = table["qval"] if "qval" in table else bayesian_qvalues(table["prob"])
    return Fit(columns | {"alpha": table["alpha"], "fst": table["fst"]})


def _run(program: Path, folder: Path, options: BayeScanOptions) -> None:
    settings = {
        "-od": ".",
        "-o": "scan",
        "-threads": options.threads,
        "-nbp": options.bayescan_pilots,
        "-pilot": options.bayescan_pilot_length,
        "-burn": options.bayescan_burnin,
        "-n": options.bayescan_samples,
        "-thin": options.bayescan_thinning,
        "-pr_odds": options.prior_odds,
    }
    command = [str(program), "counts.txt", *(str(x) for pair in settings.items() for x in pair)]
    try:
        done = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError as error:
        raise InputError(f"BayeScan at {program} cannot be run: {error.strerror}") from error
    if done.returncode != 0 or not (folder / "scan_fst.txt").exists():
        last_words = (done.stdout + done.stderr).decode(errors="replace").strip()[-500:]
        ending = f"exited with code {done.returncode}" if done.returncode else "wrote no result"
        raise InputError(f"BayeScan {ending}. Its last output was: {last_words}")
