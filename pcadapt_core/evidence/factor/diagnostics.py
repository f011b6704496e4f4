"""Whether the chains converged, and whether their probabilities can be taken at face value."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.evidence.factor.model import Priors

RHAT_LIMIT = 1.2
"""Brooks & Gelman's (1998) rule. One chain of 200 draws is too short for a tighter limit."""

_LEAST_DRAWS = 20
_LEAST_AGREEMENT = 0.9
_NEAR_BOUND = 0.8


def rhat_and_ess(trace: NDArray[np.float64]) -> tuple[float, float]:
    """Return the split R-hat and effective sample size of a (chains, draws) trace.

    Both follow Gelman et al. (2013), Bayesian Data Analysis, sections 11.4 and 11.5.
    """
    n = trace.shape[1] // 2
    halves = np.concatenate([trace[:, :n], trace[:, -n:]])
    within = halves.var(axis=1, ddof=1).mean()
    pooled = within * (n - 1) / n + halves.mean(axis=1).var(ddof=1)
    if within == 0:
        return 1e3, 1.0
    spectrum = np.abs(np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * n)) ** 2
    covariance = np.fft.irfft(spectrum)[:, :n].mean(axis=0) / (n - 1)
    pairs = (1 - (within - covariance) / pooled)[: n - n % 2].reshape(-1, 2).sum(axis=1)
    # Geyer's initial monotone sequence.
    time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(np.sqrt(pooled / within)), float(halves.size / max(time, 1))


def convergence(
    traces: dict[str, NDArray[np.float64]], factors: NDArray[np.float64]
) -> tuple[dict[str, Any], list[str]]:
    """Judge the traces, and the (chains, individuals, K) aligned factors of each chain."""
    if traces["pi"].shape[1] < _LEAST_DRAWS:
        few = f"Fewer than {_LEAST_DRAWS} draws were kept, too few to judge convergence."
        return {"converged": False}, [f"{few} Raise --steps."]
    scalars = {"pi": traces["pi"], "sigma2": traces["sigma2"]}
    for name in ("c2", "rho2"):
        scalars |= {f"{name}_{k + 1}": traces[name][..., k] for k in range(factors.shape[2])}
    judged = {name: rhat_and_ess(np.log(trace)) for name, trace in scalars.items()}
    unit = factors / np.linalg.norm(factors, axis=1, keepdims=True)
    agreement = np.einsum("aik,bik->kab", unit, unit).min(axis=(1, 2))
    doubts = [f"R-hat of {name} is {r:.2f}" for name, (r, _) in judged.items() if r > RHAT_LIMIT]
    apart = np.flatnonzero(agreement < _LEAST_AGREEMENT)
    doubts += [f"the chains disagree on factor {k + 1}" for k in apart]
    record = {
        "converged": not doubts,
        "rhat": {name: rhat for name, (rhat, _) in judged.items()},
        "ess": {name: ess for name, (_, ess) in judged.items()},
    }
    if len(factors) > 1:
        record["factor_agreement"] = agreement.tolist()
    if not doubts:
        return record, []
    advice = "Raise --steps and --burnin, or lower K if the last factors are noise."
    return record, [f"The sampler has not converged: {'; '.join(doubts)}. {advice}"]


def bound_warnings(pi: float, priors: Priors) -> list[str]:
    """Warn if the prior, and not the data, sets the share of outliers."""
    if pi < _NEAR_BOUND * priors.pi[1]:
        return []
    return [
        f"The share of outliers, pi = {pi:.3f}, sits at the upper bound of its prior "
        f"({priors.pi[1]}). The ranking stands, but posterior and qvalue are not calibrated."
    ]
