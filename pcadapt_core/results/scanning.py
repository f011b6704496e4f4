"""The one path from data to a result."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.common.progress import long_step
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.methods import DEFAULT_METHOD, METHODS, resolve_options, usual_spelling
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.results.assembling import assembled
from pcadapt_core.results.frequencies import with_frequencies
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.results.result import ScanResult
from pcadapt_core.results.whole_genome import GenomeScan, is_streamed, one_blas_thread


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
    return scan_for(None, genotypes, method, options, progress)


def scan_for(
    rule: dict[str, Any] | None,
    genotypes: SnpData,
    method: str,
    options: dict[str, Any],
    progress: Progress | None = None,
) -> ScanResult:
    """As `scan`. Given the `rule` for its outliers, a whole genome's result is an `Excerpt`."""
    method = usual_spelling(method)
    settings = resolve_options(method, options)
    _check_needs(genotypes, method)
    if is_streamed(genotypes, settings):
        fitted, total = GenomeScan.fitted(genotypes, method, settings), genotypes.n_snps
        with _told("Scoring", progress) as tell:
            scores = fitted.score(range(total), settings.threads, lambda done: tell(done, total))
        return fitted.join(scores, settings.threads, rule)
    described = METHODS[method]
    data = screen(genotypes.loaded(), settings.min_maf, refuse_empty=not described.checks_samples)
    scoring = described.for_data(data.kind).scoring()
    with one_blas_thread(), _told("Scanning", progress) as tell:
        fit = scoring(data, settings, tell)
    snps = _snp_rows(data, fit, described.columns)
    return with_frequencies(assembled(data, method, settings.in_use(), fit, snps), data)


@contextlib.contextmanager
def _told(step: str, progress: Progress | None) -> Iterator[Progress]:
    with long_step(step) as tell:
        yield progress or (lambda done, total: tell(done / total))


def find(data: SnpData, *, progress: Progress | None = None, **options: Any) -> ScanResult:
    """Find the regions under local adaptation, with no choices to make.

    The result also has `regions` and `samples`. `options` are those of `pcadapt find`, such as `K`,
    `seed`, `threads`, `region_fdr` and `sample_checks=False`.
    """
    return scan(data, "find", progress=progress, **options)


def with_region_fdr(
    method: str, options: dict[str, Any], annotation: dict[str, Any]
) -> dict[str, Any]:
    """The q-value that chooses the outliers also makes the regions, unless those have their own."""
    if "fdr" in annotation and method in METHODS and METHODS[method].takes("region_fdr"):
        return {"region_fdr": AnnotateOptions(fdr=annotation["fdr"]).fdr} | options
    return options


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
