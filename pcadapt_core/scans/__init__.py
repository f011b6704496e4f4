"""The table of scans, and the one path from genotypes to a result."""

import importlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pcadapt_core.errors import InputError
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.result import ScanResult
from pcadapt_core.scans.fit import Fit, Progress
from pcadapt_core.scans.options import Options
from pcadapt_core.scans.screening import screen
from pcadapt_core.workers import usable_cores

__all__ = ["METHODS", "resolve_options", "scan"]

_COMMON = ("seed", "threads", "min_maf")
_STRUCTURE = (*_COMMON, "K", "ld_thin", "ld_r2")
_SAMPLER = ("steps", "burnin", "beta", "scale", "chains", "bayes_factor")
_BAYESCAN = tuple(name for name in Options.__annotations__ if name.startswith("bayescan_"))


@dataclass(frozen=True)
class Method:
    """A scan: the module of the same name has `fit(genotypes, options, progress) -> Fit`."""

    options: tuple[str, ...]
    needs_populations: bool = False
    has_qvalues: bool = True
    defaults: dict[str, Any] = field(default_factory=dict)


METHODS = {
    "factor": Method((*_STRUCTURE, *_SAMPLER)),
    "stabilized": Method(_STRUCTURE),
    "mahalanobis": Method(_STRUCTURE, defaults={"min_maf": 0.05}),
    "fst": Method(_COMMON, needs_populations=True, has_qvalues=False),
    "fmodel": Method((*_COMMON, "prior_odds"), needs_populations=True),
    "bayescan": Method((*_COMMON, "prior_odds", *_BAYESCAN), needs_populations=True),
}


def resolve_options(method: str, given: dict[str, Any]) -> Options:
    """Check the options given for `method` and fill in its defaults."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    accepted = METHODS[method].options
    for name in given:
        if name not in accepted:
            raise InputError(
                f"the option {name} does not apply to the method {method}, "
                f"which takes {', '.join(accepted)}"
            )
    if "ld_r2" in given and not given.get("ld_thin"):
        raise InputError("the option ld_r2 applies only together with ld_thin")
    plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in given.items()}
    defaults: dict[str, Any] = {"threads": usable_cores(), **METHODS[method].defaults}
    return Options(**(defaults | plain))


def scan(
    genotypes: Genotypes,
    method: str = "factor",
    *,
    progress: Progress | None = None,
    **options: Any,
) -> ScanResult:
    """Score every SNP for local adaptation.

    Parameters
    ----------
    genotypes
        The data. `fst`, `fmodel` and `bayescan` need a `population` column in its sample table.
    method
        One of `factor`, `stabilized`, `mahalanobis`, `fst`, `fmodel` and `bayescan`.
    progress
        Called now and then with the units of work that are done, and their total.
    **options
        The method's options, such as `K`, `seed` and `threads`. One that does not apply is refused.

    Raises
    ------
    InputError
        If the options or the data do not suit the method.
    """
    settings = resolve_options(method, options)
    if METHODS[method].needs_populations and "population" not in genotypes.samples:
        raise InputError(f"the method {method} needs each individual's population (--pops)")
    genotypes = screen(genotypes, settings.min_maf)
    module = importlib.import_module(f"{__name__}.{method}")
    # One BLAS thread keeps sums in one order, so that results do not depend on the machine's cores.
    with threadpool_limits(1, user_api="blas"):
        fit: Fit = module.fit(genotypes, settings, progress or (lambda done, total: None))
    source = {key: value for key, value in genotypes.source.items() if key != "warnings"}
    used = [name for name in METHODS[method].options if name != "ld_r2" or settings.ld_thin]
    shape = {"n_samples": genotypes.n_samples, "n_snps": genotypes.n_snps}
    return ScanResult(
        method=method,
        snps=_snp_rows(genotypes, fit),
        factors=_sample_rows(genotypes, fit),
        parameters={name: getattr(settings, name) for name in used},
        estimates=fit.estimates,
        warnings=[*genotypes.source.get("warnings", []), *fit.warnings],
        source={**source, **shape, "ploidy": genotypes.ploidy},
        k_curve=fit.k_curve,
    )


def _snp_rows(genotypes: Genotypes, fit: Fit) -> pd.DataFrame:
    tested = genotypes.tested
    scored = np.ones(len(tested), bool)
    for reason, mask in fit.untested.items():
        where = np.zeros(genotypes.n_snps, bool)
        where[tested[mask]] = True
        genotypes = genotypes.exclude(where, reason)
        scored &= ~mask
    table = genotypes.snps[["chrom", "pos", "id", "status"]].copy()
    table.insert(0, "record", np.arange(1, len(table) + 1))
    for name, values in fit.columns.items():
        column = np.full(len(table), np.nan)
        column[tested[scored]] = values[scored]
        table[name] = pd.array(column, dtype="Int64") if values.dtype.kind in "iu" else column
    return table


def _sample_rows(genotypes: Genotypes, fit: Fit) -> pd.DataFrame:
    factors = [] if fit.factors is None else list(fit.factors.T)
    return genotypes.samples.assign(**{f"factor_{k}": u for k, u in enumerate(factors, start=1)})
