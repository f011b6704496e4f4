"""What the page's Manhattan plot draws: contigs, SNPs and genes."""

import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.tables import OK
from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.frequencies import fair_share
from pcadapt_core.results.plots.axis import GenomeAxis, genome_axis
from pcadapt_core.results.plots.series import (
    WINDOWS,
    has_windows,
    heights,
    outlier_series,
    score_label,
    visible,
)
from pcadapt_core.results.report.values import Limits, listed
from pcadapt_core.scanning.result import ScanResult

_PEAKS = 200


def genome_content(result: ScanResult, findings: Findings, limits: Limits) -> dict[str, Any]:
    """The SNPs come in their order on the axis. Steps pack better than their sums do."""
    snps, outliers = result.snps[result.snps["score"].notna()], findings.tables["outliers"]
    axis, scores = genome_axis(snps), np.asarray(heights(snps), np.float64)
    listed_rows = snps.index.get_indexer(fair_share(outliers, limits.table_rows).index)
    leads = np.arange(0)
    if result.regions is not None:
        lead_records = result.regions["lead_record"][: limits.table_rows].to_numpy(int)
        leads = np.searchsorted(snps["record"], lead_records)
    windows = snps[WINDOWS].to_numpy() if has_windows(snps) else None
    rows = _drawn_rows(axis, scores, np.append(leads, listed_rows), limits)
    drawn = snps.iloc[rows]
    series, parts = np.full(len(rows), -1), outlier_series(outliers)
    for number, (_, _, part) in enumerate(parts):
        series[drawn.index.isin(part.index)] = number
    used, contig = np.unique(axis.contig[rows], return_inverse=True)
    contigs = axis.contigs.iloc[used].reset_index(drop=True)
    return {
        "label": _as_html(score_label(result)),
        "tested": result.status_counts.get(OK, 0),
        "nContigs": int(axis.contigs["name"].count()),
        "contigs": {str(name): listed(column, 15) for name, column in contigs.items()},
        "series": [
            {"style": style, "name": name, "size": len(part)} for style, name, part in parts
        ],
        "snps": {
            "contigSteps": np.diff(contig, prepend=0).tolist(),
            "positionSteps": np.diff(axis.position[rows], prepend=0).tolist(),
            "recordSteps": np.diff(drawn["record"], prepend=0).tolist(),
            "score": listed(scores[rows].round(3), 4),
            "windows": None if windows is None else listed(windows[rows].round(1), 4),
            "id": listed(drawn["id"]),
            "series": series.tolist(),
        },
        "genes": None if findings.genes is None else _genes(findings.genes, contigs, limits.genes),
    }


def _drawn_rows(
    axis: GenomeAxis, scores: NDArray[np.float64], listed_rows: NDArray[np.intp], limits: Limits
) -> NDArray[np.intp]:
    """Return all SNPs or, of very many, those that a reader can see or will zoom in on."""
    x = axis.x
    along = np.argsort(x, kind="stable")
    if len(x) <= limits.best_snps + limits.snps_near_the_best + limits.spread_snps:
        return along
    keep = np.zeros(len(x), bool)
    keep[listed_rows] = True
    keep[np.argpartition(-scores, limits.best_snps)[: limits.best_snps]] = True
    keep[along[:: len(x) // limits.spread_snps + 1]] = True
    keep[visible(x, scores, (300, 80))] = True
    peaks = np.searchsorted(x[along], x[listed_rows[:_PEAKS]])
    reach = limits.snps_near_the_best // max(2 * len(peaks), 1)
    for peak in peaks:
        keep[along[max(peak - reach, 0) : peak + reach]] = True
    return along[keep[along]]


def _genes(genes: pd.DataFrame, contigs: pd.DataFrame, most: int) -> dict[str, Any]:
    """Of too many genes, the protein-coding ones are kept first."""
    genes = genes.assign(contig=pd.Index(contigs["name"]).get_indexer(pd.Index(genes["chrom"])))
    genes = genes[genes["contig"] >= 0]
    coding_first = np.argsort((genes["biotype"] != "protein_coding").to_numpy(), kind="stable")
    kept = genes.iloc[coding_first[:most]].sort_values(["contig", "start"])
    return {
        "total": len(genes),
        "contigSteps": np.diff(kept["contig"], prepend=0).tolist(),
        "startSteps": np.diff(kept["start"], prepend=0).tolist(),
        "length": (kept["end"] - kept["start"]).tolist(),
        "name": listed(kept["gene"]),
    }


def _as_html(label: str) -> str:
    """Turn a method's label for Matplotlib, such as `$-log_{10}$ p`, into one for the page."""
    return re.sub(r"_\{(\w+)\}", r"<sub>\1</sub>", label).replace("$-", "\u2212").replace("$", "")
