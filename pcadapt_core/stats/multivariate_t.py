"""The null distribution of a SNP's loadings: a multivariate t about zero, with fitted tails.

With x the loadings in d dimensions, W a whitening and s^2 a variance that depends on the minor
allele frequency, h = W x / s has the density

    f0(h) ~ (1 + |h|^2 / df) ^ -((df + d) / 2)

and |h|^2 is the squared Mahalanobis distance. A normal distribution in its place would make dozens
of false calls where drift varies along the genome.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import optimize
from scipy.special import betainc, betaln, fdtri

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats import robust
from pcadapt_core.stats.robust import mahalanobis2


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(30_000, "the most SNPs on which the null is fitted")
    least_snps: int = tuned(4, "it needs more SNPs than this for each dimension")
    central: float = tuned(0.9, "only this share of them counts, so that outliers cannot shape it")
    few_dimensions: int = tuned(2, "in so few dimensions that share can give heavy tails by chance")
    larger: float = tuned(0.98, "so this share is fitted too, and the lighter tails are taken")
    least_df: int = tuned(4, "the fewest degrees of freedom")
    most_df: int = tuned(1000, "the most degrees of freedom")
    df_steps: int = tuned(25, "values that are tried between those, on a log scale")
    slack: float = tuned(1.0, "the lightest tails within so much log likelihood of the best win")
    shape_rounds: int = tuned(12, "rounds of the M-estimate of shape")
    shape_power: int = tuned(
        4, "the power of |h|^2 by which a SNP's weight falls beyond the centre"
    )
    most_bands: int = tuned(10, "the most bands of allele frequency in which s^2 is measured")
    band_values: int = tuned(1500, "the least SNPs times dimensions in a band")
    least_inflated: int = tuned(30, "the fewest common SNPs that can show a contig's faster drift")


@dataclass(frozen=True)
class NullDistribution:
    """The (d, d) `whitening` W, and the `variances` s^2 at some minor allele `frequencies`."""

    whitening: Array
    frequencies: Array
    variances: Array
    df: float

    def whiten(self, x: Array, maf: Array) -> Array:
        """Turn (d, SNPs) loadings into h."""
        return self.whitening @ x / np.sqrt(np.interp(maf, self.frequencies, self.variances))

    def inflation(self, h: Array, maf: Array) -> float:
        """Return the median |h|^2 of the common ones of these SNPs over the null's, at least 1."""
        distances = mahalanobis2(h[:, maf >= self.frequencies[0]])
        if len(distances) < Tuning.least_inflated:
            return 1
        # |h|^2 / d follows F(d, df).
        return max(robust.median(distances) / (len(h) * fdtri(len(h), self.df, 0.5)), 1)

    def widened_for_rare_alleles(self, share: float) -> Self:
        """Raise their s^2 this `share` of the way to that of the commoner half, on a log scale."""
        common = self.variances[len(self.variances) // 2 :].mean()
        raised = self.variances * np.maximum(common / self.variances, 1) ** share
        return replace(self, variances=raised)

    def long_axes(self, count: int) -> Array:
        """Return the axes on which neutral SNPs vary most, as whitened unit vectors in rows."""
        return np.linalg.eigh(self.whitening @ self.whitening.T)[1].T[:count]


def fit_null(x: Array, maf: Array, rng: np.random.Generator) -> NullDistribution:
    """Fit the (d, SNPs) loadings of common SNPs, of which a few are outliers."""
    sample = rng.permutation(len(maf))[: Tuning.most_snps]
    sample = sample[np.argsort(maf[sample], kind="stable")]
    x, maf = x[:, sample], maf[sample]
    whitening = robust_whitening(x)
    distances = mahalanobis2(whitening @ x)

    n_bands = int(np.clip(x.size // Tuning.band_values, 1, Tuning.most_bands))
    frequencies = np.array([band.mean() for band in np.array_split(maf, n_bands)])
    medians = np.array([robust.median(band) for band in np.array_split(distances, n_bands)])
    if not (medians > 0).all():
        raise robust.too_alike()

    distances /= np.interp(maf, frequencies, medians)
    shares = [Tuning.central, *([Tuning.larger] if len(x) <= Tuning.few_dimensions else [])]
    fits = [fit_tails(distances, len(x), share) for share in shares]
    scale, df = max(fits, key=lambda fit: fit[1])
    return NullDistribution(whitening, frequencies, scale * medians, df)


def robust_whitening(x: Array) -> Array:
    """An M-estimate of shape, in which a SNP beyond the central share soon counts for nothing."""
    d, n_snps = x.shape
    if n_snps <= Tuning.least_snps * d:
        raise robust.too_alike()
    whitening = robust.whitened(np.eye(d), x @ x.T / n_snps)
    for _ in range(Tuning.shape_rounds):
        distances = mahalanobis2(whitening @ x)
        edge = robust.inflation(distances, d) * robust.chi2_quantile(Tuning.central, d)
        weights = (edge / np.maximum(distances, edge)) ** Tuning.shape_power
        whitening = robust.whitened(np.eye(d), (x * weights) @ x.T / weights.sum())
    return whitening


def fit_tails(distances: Array, d: int, share: float = Tuning.central) -> tuple[float, float]:
    """Return the scale and the degrees of freedom of a t, from its squared distances r.

    They maximise the likelihood of the central `share`, given that it lies below its own edge.
    With c = df * scale, r / (r + c) follows Beta(d / 2, df / 2).
    """
    edge = float(np.quantile(distances, share))
    central, start = distances[distances <= edge], math.log(robust.median(distances) / d)

    def loss(log_scale: float, df: float) -> float:
        c, a, b = df * math.exp(log_scale), d / 2, df / 2
        log_density = -a * math.log(c) - (a + b) * np.log1p(central / c).mean()
        below_edge = betainc(a, b, edge / (edge + c))
        return float(betaln(a, b) + math.log(max(below_edge, 1e-300)) - log_density)

    grid = np.geomspace(Tuning.least_df, Tuning.most_df, Tuning.df_steps)
    fits = [
        optimize.minimize_scalar(
            loss, args=(df,), bounds=(start - 1, start + 1.5), options={"xatol": 1e-3}
        )
        for df in grid
    ]
    losses = len(central) * np.array([fit.fun for fit in fits])
    # The centre says little about the tails, and tails that are too heavy cost much power.
    best = np.flatnonzero(losses <= losses.min() + Tuning.slack)[-1]
    return math.exp(fits[best].x), float(grid[best])
