"""The report of a very large result. `python -m benchmarks.page FILE` prints its loading time."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from manual.browser import offline_browser, open_report
from pcadapt_core import ScanResult
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.report import write_report
from pcadapt_core.stats.qvalues import benjamini_hochberg

_CONTIGS, _GENES, _INDIVIDUALS, _POPULATIONS, _K = 22, 60_000, 1000, 26, 4
_PEAKS, _PEAK_SNPS = 200, 50


def large_report(folder: Path, n_snps: int) -> Path:
    """Write the page of a made-up result: uniform p-values, and 200 peaks of 50 SNPs.

    Ids, positions and frequencies are random, and so pack worse than real ones.
    """
    rng = np.random.default_rng(1)
    snps, individuals = _snps(n_snps, rng), _individuals(rng)
    best = snps[snps["qvalue"] < 0.25].sort_values("score", ascending=False)
    frequencies = best[["record", "chrom", "pos", "id"]].assign(allele="A", other_allele="C")
    for name in individuals["population"].unique():
        frequencies[f"freq_{name}"] = rng.random(len(best)).round(4)
        frequencies[f"n_{name}"] = rng.integers(30, 39, len(best))
    result = ScanResult(
        method="stabilized",
        snps=snps,
        factors=individuals,
        parameters={"seed": 1},
        estimates={"K": _K},
        source={
            "label": "a synthetic result",
            "n_samples": _INDIVIDUALS,
            "n_snps": n_snps,
            "ploidy": 2,
        },
        tables={"frequencies": frequencies},
    )
    starts = snps.iloc[np.sort(rng.integers(n_snps, size=_GENES))][["chrom", "pos"]]
    genes = starts.assign(
        end=starts["pos"] + rng.integers(1000, 60_000, _GENES),
        gene=[f"LOC{number}" for number in rng.integers(10**8, size=_GENES)],
    )
    genes.to_csv(folder / "genes.txt", sep="\t", header=False, index=False)
    findings = Annotator({"genes": folder / "genes.txt"}).findings(result)
    write_report(result, findings, folder / "report.html")
    return folder / "report.html"


def _snps(n_snps: int, rng: np.random.Generator) -> pd.DataFrame:
    score = -np.log10(1 - rng.random(n_snps))
    for start in rng.integers(n_snps - _PEAK_SNPS, size=_PEAKS):
        score[start : start + _PEAK_SNPS] += rng.uniform(3, 15) * rng.random(_PEAK_SNPS)
    contig = np.arange(n_snps) * _CONTIGS // n_snps
    columns = {
        "record": np.arange(1, n_snps + 1),
        "chrom": pd.Categorical.from_codes(
            contig, pd.Index([f"chr{c + 1}" for c in range(_CONTIGS)])
        ),
        "pos": pd.Series(rng.integers(1, 1200, n_snps)).groupby(contig).cumsum(),
        "id": [f"rs{number}" for number in rng.integers(10**9, size=n_snps).tolist()],
        "status": pd.Categorical.from_codes(np.zeros(n_snps, int), pd.Index(["ok"])),
        "score": score,
        "neg_log10_p": score,
        "qvalue": benjamini_hochberg(score),
        "factor": rng.integers(1, _K + 1, n_snps),
    }
    return pd.DataFrame(columns)


def _individuals(rng: np.random.Generator) -> pd.DataFrame:
    home = np.arange(_INDIVIDUALS) % _POPULATIONS
    factors = rng.normal(size=(_POPULATIONS, _K))[home] + rng.normal(0, 0.1, (_INDIVIDUALS, _K))
    columns = {
        "id": [f"sample{number}" for number in range(_INDIVIDUALS)],
        "population": [f"pop{number}" for number in home],
        "longitude": rng.uniform(-120, 140, _POPULATIONS)[home],
        "latitude": rng.uniform(-30, 60, _POPULATIONS)[home],
    }
    return pd.DataFrame(columns | {f"factor_{k + 1}": factors[:, k] for k in range(_K)})


if __name__ == "__main__":
    with offline_browser() as browser:
        print("Seconds:", open_report(browser, Path(sys.argv[1])))
