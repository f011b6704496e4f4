"""From the data to chains of the factor model, and from their draws to scores."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.progress import Progress
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.evidence.factor import diagnostics
from pcadapt_core.evidence.factor.layout import Layout
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Priors
from pcadapt_core.evidence.factor.posterior import Posterior
from pcadapt_core.evidence.factor.sampler import Chain
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.evidence.options import FactorOptions
from pcadapt_core.stats.components import Structure, find_structure, oriented
from pcadapt_core.stats.linkage import region_warnings, thinned_rows
from pcadapt_core.stats.qvalues import bayesian_qvalues


def fit(data: SnpData, options: FactorOptions, progress: Progress) -> Fit:
    """Run the chains from the singular vectors, and score each SNP by its Bayes factor."""
    rng, workers = np.random.default_rng(options.seed), Workers(options.threads)

    def arrange(rows: NDArray[np.intp]) -> tuple[Layout, CentredMatrix]:
        layout = Layout.of_genome(data, rows, linked=options.beta > 0)
        columns = layout.spread(rows, -1)
        return layout, data.centred_for_many_products(columns, scale=options.scale, workers=workers)

    rows = data.tested
    fitted = scored = arrange(rows)
    if options.ld_thin:
        rows = thinned_rows(data, rows, options.ld_r2, workers)
        fitted = arrange(rows)
    layout, matrix = fitted
    structure = find_structure(matrix, options.K, data.samples["id"], rng, tolerance=1e-2)
    posterior = _sample(fitted, scored, structure, options, rng, progress)

    order = np.argsort(-posterior.traces["rho2"].mean(axis=(0, 1)))
    factors = posterior.factor_sums.sum(axis=0)[:, order]
    factors = oriented(factors / np.sqrt((factors**2).mean(axis=0)))
    estimates, warnings = _estimates(posterior, order)
    warnings += region_warnings(data, rows, matrix.project(factors)[:, layout.columns])
    return Fit(
        _columns(posterior, order, options.beta),
        factors,
        {"K": structure.K, "snps_fitted": len(rows), **estimates},
        structure.warnings + warnings + matrix.missingness_warnings(),
        k_curve=structure.curve,
    )


def _sample(
    fitted: tuple[Layout, CentredMatrix],
    scored: tuple[Layout, CentredMatrix],
    structure: Structure,
    options: FactorOptions,
    rng: np.random.Generator,
    progress: Progress,
) -> Posterior:
    """Run the chains on the `fitted` SNPs; under each kept draw, score the `scored` SNPs."""
    (layout, matrix), K = fitted, structure.K
    draws = options.steps - options.burnin
    posterior = Posterior(scored[0], matrix.n_samples, K, options.chains, draws)
    for number, stream in enumerate(rng.spawn(options.chains)):
        mixture = scorer = Mixture(layout, K, options.beta, stream, matrix.workers)
        if scored is not fitted:
            scorer = Mixture(scored[0], K, options.beta, stream, matrix.workers)
        chain = Chain(matrix, mixture, Priors(), stream, **_start(matrix, structure))
        for step in range(options.steps):
            projected, evidence, law = chain.update_snps(tune=step < options.burnin)
            if step >= options.burnin:
                if scorer is not mixture:
                    scored[1].project(projected, scorer.t)
                    scorer.draw_states(evidence)
                labels = posterior.add(chain, scorer, evidence)
                if options.bayes_factor == "paper":
                    if scorer is not mixture:
                        scorer.draw_loadings(law)
                    posterior.add_paper_odds(chain, scorer, labels)
            chain.update_individuals()
            progress(number * options.steps + step + 1, options.chains * options.steps)
    return posterior


def _start(matrix: CentredMatrix, structure: Structure) -> dict[str, Any]:
    """Return the maximum-likelihood fit without outliers (Tipping & Bishop 1999)."""
    n, p = matrix.n_samples, matrix.n_snps
    residual = max(matrix.sum_squares - structure.values.sum(), 1e-4 * matrix.sum_squares)
    sigma2 = float(residual) / ((n - structure.K) * p)
    rho2 = np.maximum(structure.values / (p * sigma2) - 1, 0.01) / n
    return {"U": structure.vectors * math.sqrt(n), "rho2": rho2, "sigma2": sigma2}


def _columns(posterior: Posterior, order: NDArray[np.intp], beta: float) -> dict[str, NDArray[Any]]:
    log10_bf = posterior.log_bayes_factors(beta) / math.log(10)
    probability = np.exp(-np.logaddexp(0, -posterior.log_odds()))
    return {
        "log10_bf": log10_bf,
        "posterior": probability,
        "factor": posterior.state_shares()[order].argmax(axis=0) + 1,
        "qvalue": bayesian_qvalues(probability),
    }


def _estimates(posterior: Posterior, order: NDArray[np.intp]) -> tuple[dict[str, Any], list[str]]:
    traces = {
        name: trace[..., order] if name in ("c2", "rho2") else trace
        for name, trace in posterior.traces.items()
    }
    estimates = {name: trace.mean(axis=(0, 1)).tolist() for name, trace in traces.items()}
    record, warnings = diagnostics.convergence(traces, posterior.factor_sums[..., order])
    return estimates | record, warnings + diagnostics.bound_warnings(estimates["pi"], Priors())
