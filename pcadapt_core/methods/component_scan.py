"""What the scans on principal components share: their start and their columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.methods.fit import BlockScores, Fit
from pcadapt_core.methods.marks import Marks
from pcadapt_core.methods.options import StructureOptions
from pcadapt_core.stats.axes import Axes, principal_axes
from pcadapt_core.stats.qvalues import DEFAULT_FDR, qvalues_among

# With fewer SNPs than this per factor, the neutral spread is too uncertain for tail probabilities.
_SNPS_PER_FACTOR = 50
_MOST_OUTLIERS = 0.1


def start(
    data: SnpData, options: StructureOptions, rng: np.random.Generator, *, fit_maf: float = 0
) -> tuple[Axes, NDArray[np.bool_]]:
    """Fit components on the SNPs whose minor allele reaches `fit_maf`; return their mask too."""
    matrix = data.centred(data.tested, scale=False, workers=Workers(options.threads))
    common = common_snps(matrix, fit_maf)
    ld_r2 = options.ld_r2 if options.ld_thin else None
    return principal_axes(data, matrix, common, K=options.K, ld_r2=ld_r2, rng=rng), common


def common_snps(matrix: CentredMatrix, least_maf: float) -> NDArray[np.bool_]:
    """Return the columns to fit components on, of which there must be some."""
    common = np.minimum(matrix.frequencies, 1 - matrix.frequencies) >= least_maf
    if not common.any():
        raise InputError(f"no SNP has a minor allele frequency of {least_maf:g}, to fit factors on")
    return common


def enough_calls(axes: Axes) -> NDArray[np.bool_]:
    """A regression on the mean and K factors needs K + 2 individuals."""
    return axes.matrix.called >= axes.structure.K + 2


def block_scores(
    axes: Axes,
    whitened: NDArray[np.float64],
    neg_log10_p: NDArray[np.float64],
    marks: Marks | None = None,
) -> BlockScores:
    marks = np.zeros(len(neg_log10_p), np.uint16) if marks is None else marks
    return BlockScores(neg_log10_p, _leading_factor(whitened), enough_calls(axes), marks)


def _leading_factor(whitened: NDArray[np.float64]) -> NDArray[np.intp]:
    return np.abs(whitened).argmax(axis=0) + 1


def finish(
    axes: Axes,
    whitened: NDArray[np.float64],
    neg_log10_p: NDArray[np.float64],
    estimates: dict[str, Any],
    qvalue: NDArray[np.float64] | None = None,
) -> Fit:
    """Assemble the result from the (K, SNPs) standardised loadings and the p-values."""
    scored = enough_calls(axes)
    if qvalue is None:
        qvalue = qvalues_among(neg_log10_p, scored)
    columns = {"neg_log10_p": neg_log10_p, "qvalue": qvalue}
    warnings = list(axes.warnings)
    if scored.sum() < _SNPS_PER_FACTOR * len(whitened):
        warnings.append("Too few SNPs to estimate the neutral spread; p-values are rough.")
    if (share := (qvalue[scored] < DEFAULT_FDR).mean()) > _MOST_OUTLIERS:
        warnings.append(
            f"{share:.0%} of the SNPs have q < {DEFAULT_FDR}, more than selection is likely "
            "to explain. The neutral model fits badly: trust the ranking only."
        )
    return Fit(
        columns | {"factor": _leading_factor(whitened)},
        axes.factors,
        axes.estimates | estimates,
        warnings,
        untested={"too_few_called": ~scored},
        k_curve=axes.structure.curve,
    )
