"""The first steps of `find`: check the individuals, fit the structure, and learn the scan."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.samples import SampleCheck, check_samples
from pcadapt_core.methods.find.structure import (
    FittedStructure,
    far_outliers,
    fit_structure,
    place_others,
)
from pcadapt_core.methods.fit import Progress
from pcadapt_core.methods.learned.scoring import Scores, score

STEPS = 4
# Far outliers are set aside in at most this many rounds, while they are this share of everybody.
_OUTLIER_ROUNDS, _MOST_OUTLIERS = 3, 0.1


@dataclass(frozen=True)
class Fitting:
    """`samples` and `factors` tell of everybody; `found` and `scores` of those who were kept.

    Unless the data have a map, the order of their records stands in for one.
    """

    samples: SampleCheck
    factors: NDArray[np.float64]
    found: FittedStructure
    scores: Scores
    has_map: bool


def fit_and_score(
    everybody: SnpData,
    options: FindOptions,
    progress: Progress,
    *,
    has_map: bool,
    close_reach: Callable[[], int] = lambda: 0,
) -> Fitting:
    """If the SNPs are a sample, `close_reach` gives that of the linkage between the others."""
    check = _check(everybody, options)
    progress(1, STEPS)
    found, status, rng = _fit_on_the_sound(everybody, check.table["status"], options, close_reach)
    progress(2, STEPS)
    data, groups = found.axes.data, found.groups if options.labels else None
    extents = [block.extent(data) for block in found.blocks if block.contig is not None]
    apart = list(found.special.values())
    scores = score(found.axes, found.reference, found.reach, groups, rng, apart, extents)
    progress(3, STEPS)
    samples = SampleCheck(check.table.assign(status=status), check.warnings)
    return Fitting(samples, _for_everybody(everybody, found, status), found, scores, has_map)


def _check(data: SnpData, options: FindOptions) -> SampleCheck:
    """Judge the others anew without the duplicates, as if the user had removed those."""
    check = check_samples(data, Workers(options.threads), set_aside=options.sample_checks)
    status = check.table["status"].to_numpy(object, copy=True)
    others = np.flatnonzero(status != "duplicate")
    if len(others) == len(status):
        return check
    again = _check(screen(data.take_samples(others), options.min_maf, refuse_empty=False), options)
    status[others] = again.table["status"].to_numpy(object)
    return SampleCheck(check.table.assign(status=status), again.warnings)


def _fit_on_the_sound(
    everybody: SnpData, statuses: pd.Series, options: FindOptions, close_reach: Callable[[], int]
) -> tuple[FittedStructure, NDArray[np.object_], np.random.Generator]:
    """Each round starts afresh, so the result is that of a file without those set aside."""
    status = statuses.to_numpy(object, copy=True)
    for rounds_left in range(_OUTLIER_ROUNDS, -1, -1):
        kept, data = np.flatnonzero(status == OK), everybody
        if len(kept) < len(status):
            data = screen(everybody.take_samples(kept), options.min_maf)
        rng = np.random.default_rng(options.seed)
        found = fit_structure(data, options, rng, close_reach)
        far = kept[far_outliers(found.axes.structure)]
        few = 0 < len(far) <= _MOST_OUTLIERS * len(status) - (status == "outlier").sum()
        if not (options.sample_checks and rounds_left and few):
            break
        status[far] = "outlier"
    return found, status, rng


def _for_everybody(
    everybody: SnpData, found: FittedStructure, status: NDArray[np.object_]
) -> NDArray[np.float64]:
    factors = np.empty((len(status), found.axes.structure.K))
    factors[status == OK] = found.axes.factors
    if len(others := np.flatnonzero(status != OK)):
        factors[others] = place_others(found, everybody, others)
    return factors
