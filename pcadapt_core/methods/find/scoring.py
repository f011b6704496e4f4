"""The steps of `find`, in order. docs/model.md gives the reasons."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.find import FindOptions, account
from pcadapt_core.methods.find.artefacts import flag_artefacts
from pcadapt_core.methods.find.clumps import clump, signals
from pcadapt_core.methods.find.order import along_records, without_places
from pcadapt_core.methods.find.samples import SampleCheck, check_samples
from pcadapt_core.methods.find.structure import (
    FittedStructure,
    far_outliers,
    fit_structure,
    place_others,
)
from pcadapt_core.methods.find.tables import block_table, carriers, region_table
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.learned.scoring import score

_STEPS = 4
# Far outliers are set aside in at most this many rounds, while they are this share of everybody.
_OUTLIER_ROUNDS, _MOST_OUTLIERS = 3, 0.1
_BLOCK_FLAGS = {"sex_linked": "sex_linked", "batch": "batch", "haplotype": "inversion"}


def fit(everybody: SnpData, options: FindOptions, progress: Progress) -> Fit:
    ordered = along_records(everybody)
    everybody = ordered or everybody
    check = _check(everybody, options)
    progress(1, _STEPS)
    data, found, status, rng = _fit_on_the_sound(everybody, check.table["status"], options)
    samples = check.table.assign(status=status)
    progress(2, _STEPS)
    groups = found.groups if options.labels else None
    extents = [block.extent(data) for block in found.blocks if block.contig is not None]
    apart = list(found.special.values())
    scores = score(found.axes, found.reference, found.reach, groups, rng, apart, extents)
    progress(3, _STEPS)
    scored = component_scan.enough_calls(found.axes)
    qvalue, region = signals(scores.weighted, scored, partial(clump, data, found), options)
    scan = component_scan.finish(
        found.axes, scores.whitened, scores.neg_log10_p, scores.estimates, qvalue
    )
    flags, artefact_warnings = _flags(data, found, scan.columns, options)
    columns = scan.columns | {"region": region, "flags": flags}
    blocks = block_table(data, found.blocks)
    tables = {
        "regions": region_table(data, found.blocks, columns, partial(carriers, data, found)),
        "samples": _with_clusters(samples, found),
        "blocks": blocks,
    }
    if ordered:
        tables = {name: without_places(table) for name, table in tables.items()}
    groups_used = scores.estimates["groups_used"]
    steps = account.steps_taken(options, samples, found, groups_used, has_map=not ordered)
    warnings = [*account.sample_warnings(samples), *check.warnings]
    warnings += account.snp_warnings(found, blocks)
    warnings += [*account.structure_warnings(scan.warnings, groups_used), *artefact_warnings]
    progress(4, _STEPS)
    columns["region"] = np.ma.masked_equal(region, 0)
    return Fit(
        columns=_for_all_snps(columns, everybody, data),
        factors=_for_everybody(everybody, found, status),
        estimates=scan.estimates | {"linkage_reach": found.reach, "steps_taken": steps},
        warnings=warnings,
        untested=_untested(everybody, data, scan),
        k_curve=scan.k_curve,
        tables=tables,
    )


def _check(data: SnpData, options: FindOptions) -> SampleCheck:
    """Judge the others anew without the duplicates, as if the user had removed those."""
    check = check_samples(data, set_aside=options.sample_checks)
    status = check.table["status"].to_numpy(object, copy=True)
    others = np.flatnonzero(status != "duplicate")
    if len(others) == len(status):
        return check
    again = _check(screen(data.take_samples(others), options.min_maf, refuse_empty=False), options)
    status[others] = again.table["status"].to_numpy(object)
    return SampleCheck(check.table.assign(status=status), again.warnings)


def _fit_on_the_sound(
    everybody: SnpData, statuses: pd.Series, options: FindOptions
) -> tuple[SnpData, FittedStructure, NDArray[np.object_], np.random.Generator]:
    """Each round starts afresh, so the result is that of a file without those set aside."""
    status = statuses.to_numpy(object, copy=True)
    for rounds_left in range(_OUTLIER_ROUNDS, -1, -1):
        kept, data = np.flatnonzero(status == OK), everybody
        if len(kept) < len(status):
            data = screen(everybody.take_samples(kept), options.min_maf)
        rng = np.random.default_rng(options.seed)
        found = fit_structure(data, options, rng)
        far = kept[far_outliers(found.axes.structure)]
        few = 0 < len(far) <= _MOST_OUTLIERS * len(status) - (status == "outlier").sum()
        if not (options.sample_checks and rounds_left and few):
            break
        status[far] = "outlier"
    return data, found, status, rng


def _flags(
    data: SnpData, found: FittedStructure, columns: dict[str, NDArray[Any]], options: FindOptions
) -> tuple[NDArray[np.object_], list[str]]:
    """Return each tested SNP's flags, joined by commas, or None; and the warnings about them."""
    suspects = [(name, np.flatnonzero(mask)) for name, mask in found.special.items()]
    explained = np.zeros(len(data.tested), bool)
    for block in found.blocks:
        if block.kind != "haplotype" or block.contig is None:
            # Sex linkage fades slowly, and not at the same place in every population.
            inside = block.extent(data, margin=0.5)
            suspects.append((_BLOCK_FLAGS[block.kind], np.flatnonzero(inside)))
            explained |= inside
    suspects.append(("paralog", np.flatnonzero(found.paralogs & ~explained)))
    warnings = list[str]()
    if options.artefact_checks:
        calls = np.flatnonzero((columns["qvalue"] < options.region_fdr) & ~explained)
        calls = calls[np.argsort(-columns["neg_log10_p"][calls], kind="stable")]
        flagged, warnings = flag_artefacts(data, found, calls, columns["factor"][calls] - 1)
        suspects += flagged.items()
    names: dict[int, dict[str, None]] = {}
    for name, snps in suspects:
        for snp in snps.tolist():
            names.setdefault(snp, {})[name] = None
    flags = np.full(len(data.tested), None, object)
    flags[list(names)] = [",".join(of_snp) for of_snp in names.values()]
    return flags, warnings


def _with_clusters(samples: pd.DataFrame, found: FittedStructure) -> pd.DataFrame:
    kept = samples.index[samples["status"] == OK]
    clusters = {
        f"block_{number}": pd.Series(block.clusters, kept, "Int64")
        for number, block in enumerate(found.blocks, start=1)
    }
    return samples.assign(**clusters)


def _for_all_snps(
    columns: dict[str, NDArray[Any]], everybody: SnpData, data: SnpData
) -> dict[str, NDArray[Any]]:
    """Some SNPs vary only among those set aside. They get any value, and are marked untested."""
    nearest = np.searchsorted(data.tested, everybody.tested).clip(max=len(data.tested) - 1)
    return {name: values[nearest] for name, values in columns.items()}


def _untested(everybody: SnpData, data: SnpData, scan: Fit) -> dict[str, NDArray[np.bool_]]:
    status = data.snps["status"].to_numpy(object, copy=True)
    for reason, mask in scan.untested.items():
        status[data.tested[mask]] = reason
    status = status[everybody.tested]
    return {reason: status == reason for reason in pd.unique(status) if reason != OK}


def _for_everybody(
    everybody: SnpData, found: FittedStructure, status: NDArray[np.object_]
) -> NDArray[np.float64]:
    factors = np.empty((len(status), found.axes.structure.K))
    factors[status == OK] = found.axes.factors
    if len(others := np.flatnonzero(status != OK)):
        factors[others] = place_others(found, everybody, others)
    return factors
