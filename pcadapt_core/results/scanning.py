"""The one path from data to a result."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.methods import DEFAULT_METHOD, METHODS, resolve_options, usual_spelling
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.results.frequencies import with_frequencies
from pcadapt_core.results.result import ScanResult
from pcadapt_core.stats.decay import linkage_reach


def scan(
    genotypes: SnpData,
    method: str = DEFAULT_METHOD,
    *,
    progress: Progress | None = None,
    **options: Any,
) -> ScanResult:
    """Score every SNP for local adaptation.

    Parameters
    ----------
    genotypes
        The data. Some methods need a `population` column in its sample table.
    method
        One of those that `pcadapt scan --help` lists.
    progress
        Called now and then with the units of work that are done, and their total.
    **options
        The method's options, such as `K`, `seed` and `threads`. One that does not apply is refused.

    Raises
    ------
    InputError
        If the options or the data do not suit the method.
    """
    method = usual_spelling(method)
    settings = resolve_options(method, options)
    _check_needs(genotypes, method)
    data = screen(genotypes, settings.min_maf, refuse_empty=not METHODS[method].checks_samples)
    scoring = METHODS[method].for_data(data.kind).scoring()
    # One BLAS thread keeps sums in one order, so that results do not depend on the machine's cores.
    with threadpool_limits(1, user_api="blas"):
        fit = scoring(data, settings, progress or (lambda done, total: None))
    source = {key: value for key, value in data.source.items() if key != "warnings"}
    shape = {"n_samples": data.n_samples, "n_snps": data.n_snps, "ploidy": data.ploidy}
    result = ScanResult(
        method=method,
        snps=_snp_rows(data, fit, METHODS[method].columns),
        factors=_sample_rows(data, fit),
        parameters=settings.in_use(),
        estimates=fit.estimates,
        warnings=[
            *data.source.get("warnings", []),
            *fit.warnings,
            *_linkage_warnings(data, method),
        ],
        source=source | shape | {"kind": data.kind},
        k_curve=fit.k_curve,
        tables=fit.tables,
    )
    return with_frequencies(result, data)


def find(data: SnpData, *, progress: Progress | None = None, **options: Any) -> ScanResult:
    """Find the regions under local adaptation, with no choices to make.

    The result also has `regions` and `samples`. `options` are those of `pcadapt find`, such as `K`,
    `seed`, `threads`, `region_fdr` and `sample_checks=False`.
    """
    return scan(data, "find", progress=progress, **options)


def _check_needs(data: SnpData, method: str) -> None:
    if not isinstance(data, SnpData):
        raise InputError(
            f"scan takes genotypes, not a {type(data).__name__}; get them from read(path) or from "
            "Genotypes.from_dosages(matrix)"
        )
    if not METHODS[method].can_scan(data.kind):
        able = [name for name, other in METHODS.items() if other.can_scan(data.kind)]
        raise InputError(
            f"the method {method} cannot take {data.kind}. Use pcadapt find"
            + (f", or choose from {', '.join(able)}" if len(able) > 1 else "")
        )
    if METHODS[method].needs_populations and "population" not in data.samples:
        raise InputError(f"the method {method} needs each individual's population (--pops)")


def _linkage_warnings(data: SnpData, method: str) -> list[str]:
    if "region" in METHODS[method].columns or data.unit == "pool":
        return []
    # A few thousand SNPs are enough to tell.
    rows = data.tested[:5000]
    if not linkage_reach(data, rows):
        return []
    return [
        "Neighbouring SNPs are linked, so one signal gives many outliers, and a block can pass for "
        "structure. pcadapt find allows for that, and reports regions."
    ]


def _snp_rows(data: SnpData, fit: Fit, columns: tuple[str, ...]) -> pd.DataFrame:
    tested = data.tested
    scored = np.ones(len(tested), bool)
    if set(fit.columns) != set(columns):
        raise TypeError(f"the method declares the columns {columns}, but gave {tuple(fit.columns)}")
    undefined = np.isnan(fit.columns[columns[0]])
    for reason, mask in (
        fit.untested | ({"no_score": undefined} if undefined.any() else {})
    ).items():
        where = np.zeros(data.n_snps, bool)
        where[tested[mask]] = True
        data = data.exclude(where, reason)
        scored &= ~mask
    table = data.snps[["chrom", "pos", "id", "status"]].copy()
    table.insert(0, "record", np.arange(1, len(table) + 1))
    for name in ("score", *columns):
        values = fit.columns[columns[0] if name == "score" else name]
        table[name] = _column(values[scored], tested[scored], len(table))
    return table


def _column(values: NDArray[Any], rows: NDArray[np.intp], size: int) -> Any:
    """Put numbers or text in their rows, and leave the other rows missing."""
    if values.dtype.kind == "O":
        return pd.Series(values, rows, "string").reindex(range(size)).array
    column = np.full(size, np.nan)
    column[rows] = np.ma.filled(values.astype(float), np.nan)
    return pd.array(column, dtype="Int64") if values.dtype.kind in "iu" else column


def _sample_rows(data: SnpData, fit: Fit) -> pd.DataFrame:
    factors = [] if fit.factors is None else list(fit.factors.T)
    return data.samples.assign(**{f"factor_{k}": u for k, u in enumerate(factors, start=1)})
