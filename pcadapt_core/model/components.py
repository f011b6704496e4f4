"""The principal components of individuals: as the user asks, or as `find` sees fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcadapt_core.common.arrays import Array, Mask, Matrix, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.model.fit_sample import FitSample, without
from pcadapt_core.model.options import FindOptions, StructureOptions
from pcadapt_core.stats.axes import Axes, axes_of
from pcadapt_core.stats.components import find_structure
from pcadapt_core.stats.correlation import beyond_chance
from pcadapt_core.stats.linkage import dominant_runs, thinned_rows


@dataclass(frozen=True)
class Tuning:
    residual: float = tuned(0.001, "the relative residual to which the components are computed")
    thinned_r2: float = tuned(0.1, "the largest r^2 that `find` leaves between the SNPs of a fit")
    refits: int = tuned(3, "the most refits without runs that take over a factor", "Priv\xe9 2020")
    snps_per_factor: int = tuned(10, "a null distribution needs so many SNPs for each dimension")
    most_named: int = tuned(3, "the most blocks, or such runs, that the warnings name")
    unrelated: float = tuned(0.1, "a split with a smaller R^2 on the groups is unrelated to them")


@dataclass(frozen=True)
class LongRangeLD:
    """A run of `rows` that held this `share` of a `component`, and so was left out of the fit."""

    rows: Rows
    share: float
    component: Array


def components_as_asked(
    sample: FitSample, options: StructureOptions, rng: np.random.Generator
) -> Axes:
    used = (
        _thinned(sample, sample.null_snps, options.ld_r2) if options.ld_thin else sample.null_snps
    )
    scaled, ids = sample.matrix.restricted(used, scale=True), sample.data.samples["id"]
    structure = find_structure(scaled, options.K, ids, rng, tolerance=Tuning.residual)
    scaled.release()
    return axes_of(sample.data, sample.matrix, used, structure)


def components_without_ld(
    sample: FitSample, options: FindOptions, ld_distance: int, rng: np.random.Generator
) -> tuple[Axes, list[LongRangeLD]]:
    """Thin the SNPs, and refit until no run of them takes over a component (Privé et al. 2020)."""
    data, used = sample.data, _spread(sample.null_snps, options.fit_snps)
    if options.thinning and ld_distance:
        r2 = max(Tuning.thinned_r2 * data.dosage_r2, beyond_chance(0, 2 * data.n_samples))
        used = _thinned(sample, used, r2)
    left_out = list[LongRangeLD]()
    for refits_left in range(Tuning.refits, -1, -1):
        scaled = sample.matrix.restricted(used, scale=True)
        most = int(used.sum()) // Tuning.snps_per_factor
        structure = find_structure(
            scaled, options.K, data.samples["id"], rng, tolerance=Tuning.residual, most_auto=most
        )
        if not (options.block_checks and refits_left):
            break
        loadings = scaled.project(structure.vectors)[:, used]
        runs = list(dominant_runs(data, data.tested[used], loadings))
        fewer = without(used, np.isin(data.tested, [row for _, run, _ in runs for row in run]))
        if fewer.sum() == used.sum():
            break
        used = fewer
        left_out += [LongRangeLD(run, share, structure.vectors[:, k - 1]) for k, run, share in runs]
    return axes_of(data, sample.matrix, used, structure), left_out


def long_range_ld_warnings(sample: FitSample, left_out: list[LongRangeLD]) -> Iterator[str]:
    """Name the runs that were left out, once for each contig that has no block."""
    named, with_blocks = set[str](), {block.contig for block in sample.ld_blocks}
    for run in left_out:
        snps, groups = sample.data.snps.iloc[run.rows], sample.groups
        contig = snps["chrom"].iloc[0]
        if contig in named | with_blocks or len(named) == Tuning.most_named:
            continue
        named.add(contig)
        cause = "It may be a region of low recombination"
        if groups and groups.explained(run.component[:, None])[0] < Tuning.unrelated:
            cause = (
                "That factor was unrelated to the populations. It may be a region of low "
                "recombination, or the samples may be in another order there"
            )
        yield (
            f"One region took over a factor: {contig}:{snps['pos'].min()}-{snps['pos'].max()} held "
            f"{run.share:.0%} of its loadings. {cause}. It was left out of the fit, and is "
            "still scored."
        )


def place_others(sample: FitSample, axes: Axes, others: Rows) -> Matrix:
    """Return the factors of individuals who did not shape them, by weighted least squares.

    With w = 1 / variance, an individual's u solves (sum w t t^T) u = sum w t y over its calls.
    """
    matrix, columns, K = axes.matrix, np.flatnonzero(axes.used), axes.structure.K
    weights = 1 / (matrix.means * (1 - matrix.frequencies))[columns]
    normal, right = np.zeros((len(others), K * K)), np.zeros((len(others), K))
    for block, values in sample.all_samples.take_samples(others).blocks(matrix.rows[columns]):
        snps = columns[block]
        minor = np.where(matrix.flipped[snps, None], sample.data.ploidy - values, values)
        called, t = (values >= 0) * weights[block, None], axes.t[:, snps].T.astype(float)
        normal += called.T @ (t[:, :, None] * t[:, None, :]).reshape(len(snps), K * K)
        right += (called * (minor - matrix.means[snps, None])).T @ t
    placed = np.linalg.pinv(normal.reshape(-1, K, K)) @ right[..., None]
    return placed[..., 0] * np.sqrt(len(axes.U))


def _thinned(sample: FitSample, used: Mask, r2: float) -> Mask:
    rows = sample.data.tested
    return np.isin(rows, thinned_rows(sample.data, rows[used], r2, sample.genome.workers))


def _spread(mask: Mask, about: int) -> Mask:
    """Keep SNPs that are evenly spread, if there are far more than are wanted."""
    chosen, kept = np.flatnonzero(mask), np.zeros(len(mask), bool)
    kept[chosen[:: max(round(len(chosen) / about + 0.25), 1)]] = True
    return kept
