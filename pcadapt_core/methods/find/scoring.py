"""The steps of `find`, in order. docs/model.md gives the reasons."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.find import FindOptions, account
from pcadapt_core.methods.find.clumps import clump, signals
from pcadapt_core.methods.find.fitting import STEPS, Fitting, fit_and_score
from pcadapt_core.methods.find.flags import all_flags, standing_flags
from pcadapt_core.methods.find.order import along_records, without_places
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.methods.find.tables import block_table, carriers, region_table
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.marks import FLAGS, Marks, flags_in_words


def fit(everybody: SnpData, options: FindOptions, progress: Progress) -> Fit:
    ordered = along_records(everybody)
    fitting = fit_and_score(ordered or everybody, options, progress, has_map=not ordered)
    found, scores, data = fitting.found, fitting.scores, fitting.found.axes.data
    scored = component_scan.enough_calls(found.axes)
    qvalue, region = signals(scores.weighted, scored, partial(clump, data, found), options)
    scan = component_scan.finish(
        found.axes, scores.whitened, scores.neg_log10_p, scores.estimates, qvalue
    )
    paralogs = np.count_nonzero(standing_flags(data, found)[0] & FLAGS["paralog"])
    counts = {name: int(mask.sum()) for name, mask in found.special.items()}
    counts |= {"paralog": int(paralogs), OK: len(scored)}
    whole, _ = conclusion(fitting, found, scan, scan.columns | {"region": region}, counts, options)
    progress(STEPS, STEPS)
    columns = whole.columns | {"region": np.ma.masked_equal(region, 0)}
    return replace(
        whole,
        columns=_for_all_snps(columns, everybody, data),
        untested=_untested(everybody, data, scan),
    )


def conclusion(
    fitting: Fitting,
    found: FittedStructure,
    scan: Fit,
    columns: dict[str, NDArray[Any]],
    counts: dict[str, int],
    options: FindOptions,
) -> tuple[Fit, Marks]:
    """Flag the outliers, make the tables, and give the account. Also returns the flags as bits.

    `found` and `columns` are of SNPs that include every outlier, and `scan` is of the fitted ones.
    `counts` has the number of SNPs that are "ok", that are paralogs, and on each kind of contig.
    """
    data, samples = found.axes.data, fitting.samples.table
    marks, artefact_warnings = all_flags(data, found, columns, options)
    columns = columns | {"flags": np.where(marks > 0, flags_in_words(marks), np.array(None))}
    blocks = block_table(data, found.blocks)
    tables = {
        "regions": region_table(data, found.blocks, columns, partial(carriers, data, found)),
        "samples": _with_clusters(samples, found),
        "blocks": blocks,
    }
    if not fitting.has_map:
        tables = {name: without_places(table) for name, table in tables.items()}
    groups_used = scan.estimates["groups_used"]
    steps = account.steps_taken(options, samples, found, groups_used, has_map=fitting.has_map)
    warnings = [*account.sample_warnings(samples), *fitting.samples.warnings]
    warnings += account.snp_warnings(fitting.found, blocks, counts)
    warnings += [*account.structure_warnings(scan.warnings, groups_used), *artefact_warnings]
    estimates = scan.estimates | {"linkage_reach": found.reach, "steps_taken": steps}
    whole = Fit(columns, fitting.factors, estimates, warnings, k_curve=scan.k_curve, tables=tables)
    return whole, marks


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
