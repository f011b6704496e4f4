"""Real data, in which a few loci are known and the truth about the rest is not."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.study.evaluate.regions import region_leads
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.evaluate.studies import as_users_read, makes_calls

_TYPES: dict[str, Any] = {
    "case": "string",
    "method": "string",
    "locus": "string",
    "rank": "Int64",
    "snp_rank": "Int64",
    "called": "Int64",
    "regions": "Int64",
    "share_called": float,
    "set_aside": "Int64",
}


def known_loci_table(run: Run) -> pd.DataFrame:
    """Return a row for each method and locus, or one for a data set that lists no locus."""
    records = []
    for row in (row for row in run.rows if row["known"]):
        fit, scores = next(run.chains(row))
        snps = as_users_read(scores, two_sided=row["two_sided"])
        whole = {"case": row["case"], "method": row["method"], "set_aside": fit.get("set_aside")}
        whole["share_called"] = snps["called"].mean()
        no_calls = {} if makes_calls(scores) else {"called": None, "share_called": np.nan}
        records += [whole | locus | no_calls for locus in list(_loci(snps)) or [{}]]
    return pd.DataFrame(records, columns=list(_TYPES)).astype(_TYPES)


def _loci(snps: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for name, inside in snps.groupby("locus", sort=False):
        found: dict[str, Any] = {"locus": name, "called": int(inside["called"].any())}
        if "region" in inside:
            found["regions"] = inside["region"].nunique()
        if inside["score"].notna().any():
            # Ties count against the locus.
            rivals = snps[(snps["score"] >= inside["score"].max()) & (snps["locus"] != name)]
            found["snp_rank"] = 1 + len(rivals)
            found["rank"] = 1 + _count_peaks(rivals, np.ptp(inside["place"]))
        yield found


def _count_peaks(snps: pd.DataFrame, width: float) -> int:
    """Each SNP that leads a peak claims all within `width` of it."""
    count = 0
    for _, on in snps.groupby("chrom"):
        place, score, called = (on[name].to_numpy() for name in ("place", "score", "called"))
        count += len(region_leads(place, score, called, width))
    return count
