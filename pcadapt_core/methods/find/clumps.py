"""From outlying SNPs to independent signals, and the error rate of those."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.blocks import Block
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.stats.correlation import beyond_chance, correlated_pairs, residual_rows
from pcadapt_core.stats.qvalues import qvalues_among

Index = NDArray[np.intp]

# SNPs up to this q-value are joined into signals, so that a looser cut also counts signals.
_CLUMPED_FDR = 0.25
# A sweep drags along SNPs this many times as far apart as ordinary linkage reaches.
_SWEEP_REACH = 4
# A longer gap, up to the first number of reaches, is bridged if independent signals would be the
# second number of times as far apart.
_LONGEST_REACH, _CLOSER_THAN_CHANCE = 16, 50
# Beyond structure, the r^2 that joins SNPs on one contig, and SNPs that no map joins.
_NEAR_R2, _FAR_R2, _FAR_R2_WITHOUT_GROUPS = 0.1, 0.3, 0.5
_MOST_COMPARED = 4000


def signals(
    weighted: NDArray[np.float64],
    scored: NDArray[np.bool_],
    join: Callable[[Index], Index],
    options: FindOptions,
) -> tuple[NDArray[np.float64], Index]:
    """Return each SNP's q-value, which is never below its signal's, and its region or 0.

    `join` does what `clump` does.
    """
    return regions_of(weighted, qvalues_among(weighted, scored), int(scored.sum()), join, options)


def clumped_fdr(options: FindOptions) -> float:
    return max(options.region_fdr, _CLUMPED_FDR)


def regions_of(
    weighted: NDArray[np.float64],
    qvalue: NDArray[np.float64],
    n_tests: int,
    join: Callable[[Index], Index],
    options: FindOptions,
) -> tuple[NDArray[np.float64], Index]:
    """As `signals`, for some of `n_tests` SNPs: at least all with q below `clumped_fdr`."""
    region = np.zeros(len(qvalue), np.intp)
    candidates = np.flatnonzero(qvalue < clumped_fdr(options))
    if len(candidates) == 0:
        return qvalue, region
    candidates = candidates[np.argsort(-weighted[candidates], kind="stable")]
    lead = join(candidates) if options.clumping else np.arange(len(candidates))
    leads, signal = np.unique(lead, return_inverse=True)
    of_signals = region_qvalues(weighted[candidates[leads]], n_tests)
    qvalue[candidates] = np.maximum(qvalue[candidates], of_signals[signal])
    region[candidates] = np.where(qvalue[candidates] < options.region_fdr, signal + 1, 0)
    return qvalue, region


def clump(data: SnpData, found: FittedStructure, candidates: Index) -> Index:
    """For each of the `candidates`, which come best first, return its lead's place among them.

    A lead takes its whole run of neighbours, the block that it is in, and the runs of the SNPs
    that it is correlated with beyond structure.
    """
    run = runs(data, found.reach, found.blocks, candidates)
    partners = _partners(data, found, data.tested[candidates[:_MOST_COMPARED]])
    lead_of_run = np.full(len(candidates), -1)
    for place in np.sort(np.unique(run, return_index=True)[1]):
        if lead_of_run[run[place]] >= 0:
            continue
        lead_of_run[run[place]] = place
        if place < partners.shape[0]:
            joined = run[partners.indices[partners.indptr[place] : partners.indptr[place + 1]]]
            lead_of_run[joined[lead_of_run[joined] < 0]] = place
    return lead_of_run[run]


def region_qvalues(neg_log10_p: NDArray[np.float64], n_tests: int) -> NDArray[np.float64]:
    """Apply Benjamini and Hochberg's rule to the leads, best first, among all the tests.

    That bounds the share of false regions, however many SNPs each holds (Brzyski et al. 2017).
    """
    bounds = 10.0**-neg_log10_p * n_tests / np.arange(1, len(neg_log10_p) + 1)
    return np.minimum.accumulate(bounds[::-1])[::-1].clip(max=1)


def runs(data: SnpData, reach: int, blocks: list[Block], candidates: Index) -> Index:
    """Number the runs: candidates without a long gap between them, or in one block."""
    rows = data.tested[candidates]
    contigs = pd.factorize(data.snps["chrom"])[0][rows]
    contigs = np.where(data.placed[rows], contigs, -1 - np.arange(len(rows)))
    positions = data.snps["pos"].to_numpy()[rows]
    order = np.lexsort((positions, contigs))
    gaps = np.where(np.diff(contigs[order]) == 0, np.diff(positions[order]), np.inf)
    same_run = gaps < _bridged_gap(data, gaps, reach)
    run = np.empty(len(rows), np.intp)
    run[order] = np.append(0, np.cumsum(~same_run))
    for block in blocks:
        touched = run[block.extent(data)[candidates]]
        if len(touched):
            run[np.isin(run, touched)] = touched[0]
    return run


def _bridged_gap(data: SnpData, gaps: NDArray[np.float64], reach: int) -> float:
    by_contig = data.snps[data.placed].groupby("chrom", observed=True)["pos"]
    spacing = (by_contig.max() - by_contig.min()).sum() / (1 + (gaps >= _SWEEP_REACH * reach).sum())
    return min(max(spacing / _CLOSER_THAN_CHANCE, _SWEEP_REACH * reach), _LONGEST_REACH * reach)


def _partners(data: SnpData, found: FittedStructure, rows: Index) -> sparse.csr_array:
    basis = found.basis
    units, freedom = residual_rows(data, rows, basis), data.n_samples - basis.shape[1]
    far = _FAR_R2 if found.groups else _FAR_R2_WITHOUT_GROUPS
    far_r2 = beyond_chance(far * data.attenuation, freedom)
    if not found.reach:
        return correlated_pairs(units, far_r2)
    contigs = np.where(data.placed[rows], pd.factorize(data.snps["chrom"])[0][rows], -1)
    near_r2 = beyond_chance(_NEAR_R2 * data.attenuation, freedom)

    def limits(block: slice) -> NDArray[np.float32]:
        is_near = (contigs[block, None] == contigs) & (contigs >= 0)
        return np.where(is_near, np.float32(near_r2), np.float32(far_r2))

    return correlated_pairs(units, limits)
