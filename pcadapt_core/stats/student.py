"""The law of neutral SNPs: a multivariate t about zero, whose tails are fitted to the data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import optimize
from scipy.special import betainc, betaln, fdtri

from pcadapt_core.stats import robust

Array = NDArray[np.float64]

# The law is fitted on this share of the SNPs, those nearest to zero, so outliers cannot shape it.
_CENTRAL = 0.9
# In this few dimensions that share may give very heavy tails by chance, and then nothing is called.
# A larger share tells them better unless outliers reach into it, so the lighter tails are taken.
_FEW_DIMENSIONS, _LARGER = 2, 0.98
_FREEDOM_GRID = np.geomspace(4, 1000, 25)
# The tails are the lightest whose log likelihood is within this of the best. The central share
# says little about them, and tails that are too heavy by chance cost much power.
_SLACK = 1.0
_SHAPE_ROUNDS, _MOST_SNPS = 12, 30_000
# The spread is measured in up to this many bands of allele frequency, with this many values each.
_MOST_BANDS, _VALUES_PER_BAND = 10, 1500
_LEAST_APART = 30


@dataclass(frozen=True)
class NeutralLaw:
    """A multivariate t whose spread depends on the minor allele frequency.

    `whitening @ x` has the squared scale `spreads` at the `frequencies`, and `freedom` degrees of
    freedom.
    """

    whitening: Array
    frequencies: Array
    spreads: Array
    freedom: float

    def whiten(self, x: Array, maf: Array, apart: Sequence[NDArray[np.bool_]] = ()) -> Array:
        """Return standard t vectors. Each set `apart` is also shrunk if it spreads more."""
        h = self.whitening @ x / np.sqrt(np.interp(maf, self.frequencies, self.spreads))
        return shrunk(h, apart, self.excesses(h, maf, apart))

    def excesses(self, h: Array, maf: Array, apart: Sequence[NDArray[np.bool_]]) -> list[float]:
        """Return how many times wider than the law each set of whitened vectors spreads, or 1."""
        usual, found = len(h) * fdtri(len(h), self.freedom, 0.5), []
        for mask in apart:
            lengths = squared_lengths(h[:, mask & (maf >= self.frequencies[0])])
            middle = robust.median(lengths) if len(lengths) >= _LEAST_APART else usual
            found.append(math.sqrt(max(middle / usual, 1)))
        return found

    def evened(self, share: float) -> Self:
        """Raise the spread of rarer alleles this `share` of the way to that of the commonest."""
        common = self.spreads[len(self.spreads) // 2 :].mean()
        return replace(self, spreads=self.spreads * np.maximum(common / self.spreads, 1) ** share)

    def long_axes(self, count: int) -> Array:
        """Return the axes on which neutral SNPs spread most, as whitened unit vectors in rows."""
        return np.linalg.eigh(self.whitening @ self.whitening.T)[1].T[:count]


def shrunk(h: Array, apart: Sequence[NDArray[np.bool_]], excesses: Sequence[float]) -> Array:
    """Divide each set of columns by its excess, in place."""
    for mask, excess in zip(apart, excesses, strict=True):
        h[:, mask] /= excess
    return h


def fit_neutral_law(
    x: Array, maf: Array, reference: NDArray[np.bool_], rng: np.random.Generator
) -> NeutralLaw:
    """Fit the `reference` columns of the (dimensions, SNPs) `x`, of which a few are outliers."""
    sample = rng.permutation(np.flatnonzero(reference))[:_MOST_SNPS]
    sample = sample[np.argsort(maf[sample], kind="stable")]
    whitening = robust_whitening(x[:, sample])
    lengths = squared_lengths(whitening @ x[:, sample])
    n_bands = int(np.clip(len(x) * len(sample) // _VALUES_PER_BAND, 1, _MOST_BANDS))
    bands = np.array_split(np.arange(len(sample)), n_bands)
    frequencies = np.array([maf[sample[band]].mean() for band in bands])
    spreads = np.array([robust.median(lengths[band]) for band in bands])
    if not (spreads > 0).all():
        raise robust.too_alike()
    radii = lengths / np.interp(maf[sample], frequencies, spreads)
    shares = (_CENTRAL, _LARGER) if len(x) <= _FEW_DIMENSIONS else (_CENTRAL,)
    fits = [fit_radii(radii, len(x), share) for share in shares]
    scale, freedom = max(fits, key=lambda fit: fit[1])
    return NeutralLaw(whitening, frequencies, scale * spreads, freedom)


def squared_lengths(x: Array) -> Array:
    return np.einsum("kl,kl->l", x, x)


def robust_whitening(x: Array) -> Array:
    """An M-estimate of shape, in which a SNP beyond the central share soon counts for nothing."""
    dimensions, n_snps = x.shape
    if n_snps <= 4 * dimensions:
        raise robust.too_alike()
    whitening = robust.whitened(np.eye(dimensions), x @ x.T / n_snps)
    for _ in range(_SHAPE_ROUNDS):
        lengths = squared_lengths(whitening @ x)
        edge = robust.inflation(lengths, dimensions) * robust.chi2_quantile(_CENTRAL, dimensions)
        weights = (edge / np.maximum(lengths, edge)) ** 4
        whitening = robust.whitened(np.eye(dimensions), (x * weights) @ x.T / weights.sum())
    return whitening


def fit_radii(lengths: Array, dimensions: int, share: float = _CENTRAL) -> tuple[float, float]:
    """Return the scale and degrees of freedom of a t law, from its squared lengths.

    They maximise the likelihood of the central share, given that it lies below its own edge.
    """
    edge = float(np.quantile(lengths, share))
    central, start = lengths[lengths <= edge], math.log(robust.median(lengths) / dimensions)

    def loss(log_scale: float, freedom: float) -> float:
        spread, a, b = freedom * math.exp(log_scale), dimensions / 2, freedom / 2
        log_density = -a * math.log(spread) - (a + b) * np.log1p(central / spread).mean()
        below_edge = betainc(a, b, edge / (edge + spread))
        return float(betaln(a, b) + math.log(max(below_edge, 1e-300)) - log_density)

    fits = [
        optimize.minimize_scalar(
            loss, args=(freedom,), bounds=(start - 1, start + 1.5), options={"xatol": 1e-3}
        )
        for freedom in _FREEDOM_GRID
    ]
    losses = len(central) * np.array([fit.fun for fit in fits])
    best = np.flatnonzero(losses <= losses.min() + _SLACK)[-1]
    return math.exp(fits[best].x), float(_FREEDOM_GRID[best])
