"""The steps of `find` for pools, in order."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.pools import Pools
from pcadapt_core.data.screening import screen
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.chromosomes import special_contigs
from pcadapt_core.methods.find.clumps import runs, signals
from pcadapt_core.methods.find.order import at_their_numbers, without_places
from pcadapt_core.methods.find.tables import block_table, region_table
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.pooled import account
from pcadapt_core.methods.pooled.learning import Learned, learn_and_score
from pcadapt_core.methods.pooled.tables import carriers, pool_table

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]

_STEPS = 3
# Two collapsed copies of a locus double its depth.
_PARALOG_DEPTH = 2.0
# The squared cosine between the loadings of two SNPs of one signal.
_SAME_DIRECTION = 0.4


def fit(everybody: SnpData, options: FindOptions, progress: Progress) -> Fit:
    assert isinstance(everybody, Pools)
    if not (has_map := bool(everybody.placed.any())):
        everybody = at_their_numbers(everybody)
    samples = pool_table(everybody, set_aside=options.sample_checks)
    pools = _sound_pools(everybody, samples, options)
    progress(1, _STEPS)
    special = special_contigs(pools) if options.block_checks else {}
    suspects = special | ({"paralog": _too_deep(pools)} if options.artefact_checks else {})
    rng, workers = np.random.default_rng(options.seed), Workers(options.threads)
    learned = learn_and_score(pools, special, suspects, options, rng, workers)
    progress(2, _STEPS)
    scored, join = np.ones(len(pools.tested), bool), partial(_leads, pools, learned, has_map)
    qvalue, region = signals(learned.scores.weighted, scored, join, options)
    columns: dict[str, NDArray[Any]] = {
        "neg_log10_p": learned.scores.neg_log10_p,
        "qvalue": qvalue,
        "factor": learned.factor,
        "region": region,
        "flags": _flags(suspects, len(region)),
    }
    regions = region_table(pools, [], columns, partial(carriers, pools))
    regions = regions if has_map else without_places(regions)
    columns["region"] = np.ma.masked_equal(region, 0)
    steps = account.steps(pools, samples, learned, options, has_map=has_map)
    warnings = list(account.warnings(samples, learned, suspects, qvalue < options.region_fdr))
    untested = {}
    if pools is not everybody:
        # Some SNPs vary only in the pools set aside. They get any value, and are marked untested.
        nearest = np.searchsorted(pools.tested, everybody.tested).clip(max=len(region) - 1)
        columns = {name: values[nearest] for name, values in columns.items()}
        status = pools.snps["status"].to_numpy(object)[everybody.tested]
        untested = {reason: status == reason for reason in pd.unique(status) if reason != OK}
    progress(3, _STEPS)
    return Fit(
        columns=columns,
        factors=_factors(learned, (samples["status"] == OK).to_numpy()),
        estimates=learned.estimates | {"steps_taken": steps},
        warnings=warnings,
        untested=untested,
        tables={"regions": regions, "samples": samples, "blocks": block_table(pools, [])},
    )


def _sound_pools(everybody: Pools, samples: pd.DataFrame, options: FindOptions) -> Pools:
    kept = np.flatnonzero(samples["status"] == OK)
    if len(kept) == len(samples):
        return everybody
    if len(kept) < 2:
        raise InputError("two or more pools are needed, but only one has data at many SNPs")
    return screen(everybody.take_samples(kept), options.min_maf)


def _too_deep(pools: Pools) -> Mask:
    if pools.measure != "reads":
        return np.zeros(len(pools.tested), bool)
    depth = pools.totals()[1][pools.tested]
    usual = np.median(depth)
    # Where depth varies much anyway, as in RAD or capture data, it takes more to stand out.
    spread = 1.4826 * np.median(np.abs(depth - usual))
    return depth > max(_PARALOG_DEPTH * usual, usual + 4 * spread)


def _leads(pools: Pools, learned: Learned, has_map: bool, candidates: Index) -> Index:
    """For each of the `candidates`, which come best first, return the first of its run.

    Where only the order of the records joins them, they must also depart in the same direction.
    """
    run = runs(pools, learned.reach, [], candidates)
    if has_map or not learned.reach:
        _, first, number = np.unique(run, return_index=True, return_inverse=True)
        return first[number]
    units = learned.scores.whitened[:, candidates]
    units, lead = units / np.linalg.norm(units, axis=0), np.full(len(run), -1)
    for place in range(len(run)):
        if lead[place] < 0:
            free = np.flatnonzero((run == run[place]) & (lead < 0))
            lead[free[(units[:, place] @ units[:, free]) ** 2 > _SAME_DIRECTION]] = place
            lead[place] = place
    return lead


def _flags(suspects: dict[str, Mask], n_snps: int) -> NDArray[np.object_]:
    flags = np.full(n_snps, None, object)
    for name, mask in suspects.items():
        flags[mask] = [f"{earlier},{name}" if earlier else name for earlier in flags[mask]]
    return flags


def _factors(learned: Learned, is_kept: Mask) -> NDArray[np.float64]:
    """Scale the pools' places to variance 1. A pool that was set aside stands at the origin."""
    places = learned.drift.places[:, : learned.drift.K]
    factors = np.zeros((len(is_kept), places.shape[1]))
    factors[is_kept] = (places - places.mean(axis=0)) / places.std(axis=0)
    return factors
