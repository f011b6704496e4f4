"""The learned scan on pools: on their leading components, and on all contrasts between them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.matrix import Floats
from pcadapt_core.data.pools import Pools
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.learned.folds import folds_by_place
from pcadapt_core.methods.learned.scoring import Scores, score_views
from pcadapt_core.methods.learned.views import View
from pcadapt_core.methods.pooled.drift import Drift, fit_drift
from pcadapt_core.methods.pooled.linkage import pooled_reach
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.stats.clades import clade_sums
from pcadapt_core.stats.student import NeutralLaw, fit_neutral_law, squared_lengths

Mask = NDArray[np.bool_]

_MOST_FITTED, _MOST_TEACHERS = 30_000, 600_000
# Setting SNPs aside must leave this share of the common ones.
_LEAST_SHARE = 0.25
# The law of all contrasts is fitted only with this many SNPs for each.
_SNPS_PER_CONTRAST = 10
# Bare frequencies may come from so few reads, with a noise that varies so much between SNPs.
_FEARED_DEPTH, _FEARED_VARIATION = 20, 0.7


@dataclass(frozen=True)
class Learned:
    """`factor` is each SNP's, from 1; `reach` is that of linkage, in bases."""

    drift: Drift
    scores: Scores
    factor: NDArray[np.intp]
    reach: int

    @property
    def estimates(self) -> dict[str, Any]:
        drift = self.drift
        return self.scores.estimates | {
            "K": drift.K,
            "snps_fitted": drift.sample.shape[1],
            "variance_explained": (drift.variances[: drift.K] / drift.variances.sum()).tolist(),
            "linkage_reach": self.reach,
        }


def learn_and_score(
    pools: Pools,
    apart: dict[str, Mask],
    suspects: dict[str, Mask],
    options: FindOptions,
    rng: np.random.Generator,
    workers: Workers,
) -> Learned:
    """The `suspects` shape nothing, and the parts `apart` may drift faster than the rest."""
    rows = pools.tested
    frequency = pools.counts(rows).mean / pools.ploidy
    maf = np.minimum(frequency, 1 - frequency)
    reference = _reference(maf, suspects)
    # SNPs that are drawn from the whole genome are thinned as well as pools allow.
    sample = np.sort(rng.permutation(np.flatnonzero(reference))[:_MOST_FITTED])
    drift = fit_drift(pools, rows[sample], options.K, rng)
    loadings = drift.loadings(rows, workers)
    views = {"components": _view(drift, loadings, drift.K, options.labels)}
    if drift.K < len(loadings) <= len(sample) / _SNPS_PER_CONTRAST:
        views["groups"] = _view(drift, loadings, len(loadings), options.labels)
    everywhere = np.ones(len(sample), bool)
    laws = {
        name: fit_neutral_law(drift.sample[: len(view.loadings)], maf[sample], everywhere, rng)
        for name, view in views.items()
    }
    if pools.measure != "alleles" and "groups" in laws:
        laws["groups"] = _wary_of_rare_alleles(laws["groups"])
    if pools.measure == "frequencies":
        most = _freedom_for_unknown_depths(drift)
        laws = {name: replace(law, freedom=min(law.freedom, most)) for name, law in laws.items()}
    whitened: dict[str, Any] = {
        name: _whitened(laws[name], view.loadings, maf, apart, workers)
        for name, view in views.items()
    }
    lengths = squared_lengths(whitened.get("groups", whitened["components"]))
    reach = pooled_reach(pools, rows[reference], lengths[reference])
    teachers = reference & (rng.random(len(rows)) < _MOST_TEACHERS / reference.sum())
    folds = folds_by_place(pools, teachers, lengths, reach if options.thinning else 0, rng)
    scored = np.ones(len(rows), bool)
    scores = score_views(views, laws, whitened, folds, maf, scored, rng, workers)
    return Learned(drift, scores, np.abs(scores.whitened).argmax(axis=0) + 1, reach)


def _reference(maf: NDArray[np.float64], suspects: dict[str, Mask]) -> Mask:
    common = maf >= COMMON
    if not common.any():
        raise InputError(f"no SNP has a minor allele frequency of {COMMON:g}, to fit the drift on")
    sound = common & ~np.logical_or.reduce(list(suspects.values()), initial=False)
    return sound if sound.sum() >= _LEAST_SHARE * common.sum() else common


def _wary_of_rare_alleles(law: NeutralLaw) -> NeutralLaw:
    """Many pools lack a rare allele, which narrows the bulk of its law far more than the tail.

    So only half of that narrowing is believed, on the log scale.
    """
    return replace(law, spreads=np.sqrt(law.spreads * law.spreads.max()))


def _freedom_for_unknown_depths(drift: Drift) -> float:
    """Unseen differences in depth make tails that the bulk of the SNPs does not show.

    A t law with f degrees of freedom is a normal one whose variance has the squared coefficient of
    variation 2 / (f - 4).
    """
    variance = np.median(drift.variances) / drift.sizes.mean()
    share_of_reads = min(1 / (_FEARED_DEPTH * variance), 1)
    return float(4 + 2 / (_FEARED_VARIATION * share_of_reads) ** 2)


def _view(drift: Drift, loadings: Floats, dimensions: int, use_labels: bool) -> View:
    """A sweep may move one pool, a pool with its neighbours, a clade, or a user's population."""
    alone, K = drift.contrasts[:dimensions].T, drift.K
    centres = drift.places[:, :K]
    with_neighbours = centres @ centres.T @ alone
    places = np.vstack(
        [with_neighbours / np.abs(with_neighbours).max() * np.abs(alone).max(), alone]
    )
    clades = clade_sums(centres * np.sqrt(drift.variances[:K]), alone, K)
    codes, names = pd.factorize(drift.pools.samples["population"])
    if use_labels and 1 < len(names) < len(codes):
        clades = np.vstack([clades, np.eye(len(names))[codes].T @ alone])
    return View(loadings[:dimensions], places, clades)  # type: ignore[arg-type]


def _whitened(
    law: NeutralLaw,
    x: NDArray[np.floating],
    maf: NDArray[np.float64],
    apart: dict[str, Mask],
    workers: Workers,
) -> Floats:
    """As `NeutralLaw.whiten`, in single precision, since pools come with millions of SNPs."""
    h = np.empty(x.shape, np.float32)
    blocks = list(block_slices(len(maf), 64 * len(x)))

    def fill(start: int, stop: int) -> None:
        for block in blocks[start:stop]:
            h[:, block] = law.whiten(x[:, block].astype(float), maf[block])

    workers.run(fill, len(blocks), h.size)
    for mask in apart.values():
        h[:, mask] = law.whiten(x[:, mask].astype(float), maf[mask], [np.ones(mask.sum(), bool)])
    return h
