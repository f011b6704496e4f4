"""From a user's files to one `SnpData`: the steps that all formats share."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.assembly import SnpBlocks
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.filters import apply_filters
from pcadapt_core.formats.genotypes.options import PoolSize
from pcadapt_core.formats.identify import Input, identify, input_files
from pcadapt_core.formats.options import FilePath, ReadOptions, format_options
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.suspicions import with_suspicions
from pcadapt_core.formats.tables import samples
from pcadapt_core.formats.tables.populations import describe_populations
from pcadapt_core.formats.tables.roster import PEDIGREE_COLUMNS
from pcadapt_core.formats.tables.sheet import NoIdsError
from pcadapt_core.formats.text import require_file, sha256_of

__all__ = ["file_record", "input_files", "read"]


def read(paths: FilePath | Sequence[FilePath], **options: Any) -> SnpData:
    """Read genotypes, filter them, and join tables of populations and coordinates.

    The result is `Genotypes`, `Dosages`, `Pools` or `Likelihoods`, as the files hold.

    Parameters
    ----------
    paths
        One file, or several with the same individuals, such as one per chromosome.
    **options
        The input options of `pcadapt scan`, with underscores: `pops`, `max_missing` and so on.

    Raises
    ------
    InputError
        If a file is missing, damaged or ambiguous, or an option does not apply to its format.
    """
    settings = ReadOptions.checked(options)
    if options.get("pool_size") is not None:
        options["pool_size"] = PoolSize().plain(options["pool_size"])
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    inputs = [identify(path, settings.format) for path in listed]
    _check_request(inputs, options)
    # The free memory is measured once, before any of it is taken.
    limited = options | {"memory_gb": settings.memory_gb}
    genotypes = _join([(one.path, _read_one(one, limited)) for one in inputs], settings)
    genotypes = _describe(genotypes, inputs, options)
    genotypes = apply_filters(with_suspicions(genotypes), settings)
    try:
        return _with_tables(genotypes, settings, inputs[0].files[-1])
    except NoIdsError as error:
        if inputs[0].format.takes("sample_ids") and "sample_ids" not in options:
            raise InputError(f"{error}. --sample-ids can name them, in their order") from None
        raise


def _read_one(one: Input, given: dict[str, Any]) -> SnpData:
    read_format = one.format.reader()
    return read_format(one.path, one.format.settings(given))


def _check_request(inputs: list[Input], given: dict[str, Any]) -> None:
    if not inputs:
        raise InputError("no genotype file was given")
    mains = Counter(one.files[0].resolve() for one in inputs)
    if repeated := [path for path, count in mains.items() if count > 1]:
        raise InputError(f"{listing(repeated)} is given more than once")
    for option in sorted(format_options().keys() & given.keys()):
        if not any(one.format.takes(option) for one in inputs):
            raise InputError(f"the option {option} does not apply to the format {inputs[0].name}")
    for path in ReadOptions.files(given):
        require_file(path)


def _join(parts: list[tuple[Path, SnpData]], settings: ReadOptions) -> SnpData:
    """Put the files' SNPs end to end, with the individuals in the order of the first file."""
    path, first = parts[0]
    if len(parts) == 1:
        return first
    ids, aligned = first.samples["id"], list[SnpData]()
    tallies: dict[str, Counter[str]] = {"counts": Counter(), "calls_by_ploidy": Counter()}
    for other, part in parts:
        _check_alike(path, first, other, part)
        order = pd.Index(part.samples["id"]).get_indexer(pd.Index(ids))
        aligned.append(part if (order == np.arange(len(ids))).all() else part.take_samples(order))
        for name, tally in tallies.items():
            tally.update(part.source.get(name, {}))
    snps = pd.concat([part.snps for _, part in parts])
    source = first.source | {name: dict(tally) for name, tally in tallies.items() if tally}
    joined: SnpData
    if isinstance(first, Genotypes):
        blocks = SnpBlocks(path, first.n_samples, settings.memory_gb)
        for part in aligned:
            assert isinstance(part, Genotypes)
            blocks.extend(part)
        joined = blocks.finish(snps, first.samples, source)
    else:
        joined = replace(first.followed_by(aligned[1:], snp_table(len(snps), snps)), source=source)
    for _, part in parts:
        joined = Remarks.of(part.source).added_to(joined)
    return joined


def _check_alike(path: Path, first: SnpData, other: Path, part: SnpData) -> None:
    if part.kind != first.kind:
        raise InputError(
            f"{path} holds {first.kind} but {other} holds {part.kind}; where a format has both, "
            "--field chooses"
        )
    if odd := set(first.samples["id"]) ^ set(part.samples["id"]):
        raise InputError(
            f"{path} and {other} differ in their {first.unit}s: {listing(sorted(odd))}"
        )
    is_stated = "calls_by_ploidy" in part.source.keys() & first.source.keys()
    if part.ploidy != first.ploidy and not is_stated:
        raise InputError(
            f"{path} has ploidy {first.ploidy} but {other} has {part.ploidy}; if that is "
            "because one has no dosage of 2, give --ploidy"
        )


def _describe(genotypes: SnpData, inputs: list[Input], given: dict[str, Any]) -> SnpData:
    files = [file for one in inputs for file in one.files]
    record: dict[str, Any] = {
        "format": inputs[0].name,
        "files": [file_record(path) for path in files + ReadOptions.files(given)],
        "options": {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in given.items()},
    }
    return replace(genotypes, source=record | genotypes.source)


def file_record(path: Path) -> dict[str, str]:
    """Identify a file for the record of a run."""
    return {"path": str(path), "sha256": sha256_of(path)}


def _with_tables(genotypes: SnpData, settings: ReadOptions, origin: Path) -> SnpData:
    """A table's populations take the place of any that the genotypes came with."""
    if settings.pops is not None:
        genotypes = samples.join_populations(
            genotypes,
            Path(settings.pops),
            id_column=settings.id_column,
            pop_column=settings.pop_column,
        )
    remarks = Remarks()
    if "population" in genotypes.samples and (
        genotypes.unit != "pool" or "populations_from" in genotypes.source
    ):
        found_in = genotypes.source.get("populations_from", origin.name)
        describe_populations(genotypes.samples["population"].tolist(), found_in, remarks)
    genotypes = remarks.added_to(genotypes)
    if settings.coords is not None:
        genotypes = samples.join_coordinates(genotypes, Path(settings.coords), settings.id_column)
    table = genotypes.samples.drop(columns=PEDIGREE_COLUMNS, errors="ignore")
    order = [name for name in ("id", "population", "longitude", "latitude") if name in table]
    return replace(genotypes, samples=table[[*order, *table.columns.drop(order)]])
