"""`scan` and `find`: from data to a whole result, with the allele frequencies of its outliers."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.progress import Progress, long_step
from pcadapt_core.data.filtering import filter_snps
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK, VARIABLE
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.formats.options import FilePath
from pcadapt_core.formats.tables.environment import join_environment
from pcadapt_core.model.genome import Genome, ranked_rows, usable_rows
from pcadapt_core.model.options import ScanOptions, StreamOptions
from pcadapt_core.results.frequencies import loosest_fdr, with_frequencies
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.scanning.methods import DEFAULT_METHOD, METHODS, resolve_options, usual_spelling
from pcadapt_core.scanning.result import ScanResult
from pcadapt_core.scanning.scored_snps import ScoredSnps
from pcadapt_core.stats.linkage import ld_distance

# So many SNPs are enough to tell whether neighbours are linked.
_LINKAGE_SNPS = 5000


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


def find(
    data: SnpData,
    *,
    env: FilePath | pd.DataFrame | None = None,
    env_columns: Sequence[str] = (),
    progress: Progress | None = None,
    **options: Any,
) -> ScanResult:
    """Find the regions under local adaptation, with no choices to make.

    The result also has `regions` and `samples`. `env` is a table of the environment, with a row for
    each individual, population or pool; `env_columns` chooses among its variables. `options` are
    those of `pcadapt find`, such as `K`, `seed`, `threads`, `region_fdr` and `sample_checks=False`.
    """
    if env is not None:
        check_needs(data, "find")
        if not isinstance(env, pd.DataFrame | str | PathLike):
            raise InputError(f"env must be a DataFrame or a path, not a {type(env).__name__}")
        table = env if isinstance(env, pd.DataFrame) else Path(env)
        columns = [env_columns] if isinstance(env_columns, str) else list(env_columns)
        data = join_environment(data, table, columns, None)
    elif env_columns:
        raise InputError("the option env_columns applies only together with env")
    return scan(data, "find", progress=progress, **options)


def scan_for(
    rule: dict[str, Any] | None,
    data: SnpData,
    method: str,
    options: dict[str, Any],
    progress: Progress | None = None,
) -> ScanResult:
    """As `scan`. Given the `rule` for its outliers, it may hold only a part of a whole genome."""
    method = usual_spelling(method)
    settings, described = resolve_options(method, options), METHODS[method]
    check_needs(data, method)
    with one_blas_thread():
        if described.fit is not None:
            data = filter_snps(data.loaded(), settings.min_maf)
            with _told("Scanning", progress, 0, 1) as tell:
                fit = described.fit(data, settings, tell)
            return _result(data, method, settings, fit, _own_columns(data, fit, described.columns))
        from pcadapt_core.scanning import run  # Slow to load, and those methods do not need it.

        assert isinstance(settings, StreamOptions)
        with _told("Fitting", progress, 0, 2) as tell:
            fitted = run.fit(data, described, settings, tell)
        with _told("Scoring", progress, 1, 2) as tell:
            table = run.score(fitted, range(data.n_snps), settings.threads, tell)
        fit = run.join(fitted, table, settings.threads)
        return scored_result(rule, method, fitted.model.genome, fit, table)


def scored_result(
    rule: dict[str, Any] | None, method: str, genome: Genome, fit: Fit, table: ScoreTable
) -> ScanResult:
    """Make the result from the scores of all the records."""
    snps = ScoredSnps(genome.data, table, METHODS[method].columns, genome.workers)
    if rule is None or not genome.is_sampled:
        whole = snps.table(np.arange(genome.data.n_snps)).reset_index(drop=True)
        return _result(genome.data, method, genome.options, fit, whole)
    signals = [fit.tables[name] for name in ("regions", "peaks") if name in fit.tables]
    leads = pd.unique(np.array([at - 1 for one in signals for at in one["lead_record"]], np.intp))
    fdr = max(rule["fdr"] or 0, loosest_fdr(genome.options.in_use()))
    shown = snps.table(snps.shown_rows(rule["top"] or 0, fdr, leads))
    return replace(_result(genome.data, method, genome.options, fit, shown), _every_snp=snps)


def one_blas_thread() -> threadpool_limits:
    """That keeps sums in one order, so that results do not depend on the machine's cores."""
    return threadpool_limits(1, user_api="blas")


@contextlib.contextmanager
def _told(step: str, progress: Progress | None, before: int, steps: int) -> Iterator[Progress]:
    """The caller's `progress` counts all the `steps` as one, in thousandths of each."""
    with long_step(step) as tell:
        if progress is None:
            yield lambda done, total: tell(done / total)
        elif steps == 1:
            yield progress
        else:
            yield lambda done, total: progress(1000 * before + 1000 * done // total, 1000 * steps)


def with_region_fdr(
    method: str, options: dict[str, Any], annotation: dict[str, Any]
) -> dict[str, Any]:
    """The q-value that chooses the outliers also makes the regions, unless those have their own."""
    if "fdr" in annotation and method in METHODS and METHODS[method].takes("region_fdr"):
        return {"region_fdr": AnnotateOptions(fdr=annotation["fdr"]).fdr} | options
    return options


def check_needs(data: SnpData, method: str) -> None:
    if not isinstance(data, SnpData):
        raise InputError(
            f"scan takes genotypes, not a {type(data).__name__}; get them from read(path) or from "
            "Genotypes.from_dosages(matrix)"
        )
    if data.kind not in METHODS[method].kinds:
        able = [name for name, other in METHODS.items() if data.kind in other.kinds]
        raise InputError(
            f"the method {method} cannot take {data.kind}. Use pcadapt find"
            + (f", or choose from {', '.join(able)}" if len(able) > 1 else "")
        )
    if METHODS[method].needs_populations and "population" not in data.samples:
        raise InputError(f"the method {method} needs each individual's population (--pops)")


def _result(
    data: SnpData, method: str, settings: ScanOptions, fit: Fit, snps: pd.DataFrame
) -> ScanResult:
    source = {key: value for key, value in data.source.items() if key != "warnings"}
    shape = {"n_samples": data.n_samples, "n_snps": data.n_snps, "ploidy": data.ploidy}
    factors = [] if fit.factors is None else list(fit.factors.T)
    warnings = [*data.source.get("warnings", []), *fit.warnings]
    if "regions" not in fit.tables and data.has_individuals and _is_linked(data, settings.min_maf):
        warnings.append(
            "Neighbouring SNPs are linked, so one signal gives many outliers, and a block can pass "
            "for structure. pcadapt find allows for that, and reports regions."
        )
    samples = data.samples.drop(columns=[VARIABLE + name for name in source.get("environment", {})])
    result = ScanResult(
        method=method,
        snps=snps,
        factors=samples.assign(**{f"factor_{k}": u for k, u in enumerate(factors, start=1)}),
        parameters=settings.in_use(),
        estimates=fit.estimates,
        warnings=warnings,
        source=source | shape | {"kind": data.kind},
        k_curve=fit.k_curve,
        tables=fit.tables,
    )
    return with_frequencies(result, data)


def _is_linked(data: SnpData, min_maf: float) -> bool:
    rows = ranked_rows((data.snps["status"] == OK).to_numpy(), np.arange(_LINKAGE_SNPS))
    first = data.subset(usable_rows(data, rows, min_maf, Workers()), named=False)
    return ld_distance(first, first.tested) > 0


def _own_columns(data: SnpData, fit: Fit, columns: tuple[str, ...]) -> pd.DataFrame:
    """Put the method's values in the rows of the SNPs that it scored."""
    if set(fit.columns) != set(columns):
        raise TypeError(f"the method declares the columns {columns}, but gave {tuple(fit.columns)}")
    values, tested = {"score": fit.columns[columns[0]]} | fit.columns, data.tested
    for reason, mask in (fit.untested | {"no_score": np.isnan(values["score"])}).items():
        if mask.any():
            data = data.exclude(np.isin(np.arange(data.n_snps), tested[mask]), reason)
    table, is_scored = data.snps[["chrom", "pos", "id", "status"]].copy(), data.snps["status"] == OK
    table.insert(0, "record", np.arange(1, len(table) + 1))
    for name in ("score", *columns):
        column = np.full(len(table), np.nan)
        column[tested] = np.where(is_scored.to_numpy()[tested], values[name], np.nan)
        table[name] = pd.array(column, dtype="Int64") if values[name].dtype.kind in "iu" else column
    return table
