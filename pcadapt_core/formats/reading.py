"""From a user's files to one `SnpData`: the steps that all formats share."""

import itertools
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.common.progress import long_step
from pcadapt_core.data.disk.files import InMemory, Store
from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.file_records import file_record, with_files
from pcadapt_core.formats.filters import apply_filters
from pcadapt_core.formats.genotypes.options import PoolSize
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.identify import Input, identify, input_files
from pcadapt_core.formats.joining import join
from pcadapt_core.formats.options import FilePath, ReadOptions, format_options
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.suspicions import with_suspicions
from pcadapt_core.formats.tables import samples
from pcadapt_core.formats.tables.environment import join_environment
from pcadapt_core.formats.tables.populations import describe_populations
from pcadapt_core.formats.tables.roster import PEDIGREE_COLUMNS
from pcadapt_core.formats.tables.sheet import NoIdsError
from pcadapt_core.formats.text import require_file

__all__ = ["Part", "assemble", "read", "read_input", "read_part"]


@dataclass(frozen=True)
class Part:
    """What one input holds."""

    input: Input
    data: SnpData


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
    listed = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    data = read_input(listed, options, InMemory, threads=1)
    files = [file for path in listed for file in input_files(path, options.get("format"))]
    return replace(data, source=with_files(data.source, list(map(file_record, files))))


def read_input(
    paths: Sequence[FilePath],
    options: dict[str, Any],
    new_store: Callable[[], Store],
    threads: int,
) -> SnpData:
    """As `read`, but without the records of these files, whose checksums can be slow.

    If the store is on disk, so are the calls of the formats that stream.
    """
    settings, options = ReadOptions.checked(options), _plain(options)
    inputs = [identify(path, settings.format) for path in paths]
    _check_request(inputs, options)
    # The free memory is measured once, before any of it is taken.
    limited = options | {"memory_gb": settings.memory_gb}
    sizes = np.cumsum([0, *(one.files[0].stat().st_size + 1 for one in inputs)])
    store, workers, parts = new_store(), Workers(threads), []
    with long_step("Reading") as tell:
        for one, span in zip(inputs, itertools.pairwise(sizes / sizes[-1]), strict=True):
            spooling = Spooling(
                store if store.on_disk else new_store(), workers, partial(_tell_part, tell, *span)
            )
            parts.append(read_part(one, limited, spooling))
    try:
        return assemble(parts, options)
    except NoIdsError:
        if settings.format or inputs[0].name != "eigenstrat":
            raise
    # The tables may number the individuals, as those of a bare matrix are.
    data = read_input(paths, options | {"format": "geno"}, new_store, threads)
    doubt = "The .snp and .ind files were not used, because your table numbers the individuals."
    return Remarks(warnings=[doubt]).added_to(data)


def read_part(one: Input, options: dict[str, Any], spooling: Spooling) -> Part:
    """Read one input as it is, without filters or tables."""
    arguments = [one.path, one.format.settings(_plain(options))]
    data = one.format.reader(*arguments, *([spooling] if one.format.streams else []))
    return Part(one, data if spooling.store.on_disk else data.loaded())


def assemble(parts: list[Part], options: dict[str, Any]) -> SnpData:
    """Join the inputs, filter them, and add the tables."""
    settings, options = ReadOptions.checked(options), _plain(options)
    first = parts[0].input
    _check_request([part.input for part in parts], options)
    genotypes = _describe(join([(p.input.path, p.data) for p in parts], settings), first, options)
    parts.clear()  # Their tables need not be held twice.
    genotypes = apply_filters(with_suspicions(genotypes), settings)
    try:
        return _with_tables(genotypes, settings, first.files[-1])
    except NoIdsError as error:
        if first.format.takes("sample_ids") and "sample_ids" not in options:
            raise NoIdsError(f"{error}. --sample-ids can name them, in their order") from None
        raise


def _plain(options: dict[str, Any]) -> dict[str, Any]:
    if options.get("pool_size") is None:
        return options
    return options | {"pool_size": PoolSize().plain(options["pool_size"])}


def _tell_part(tell: Callable[[float], None], start: float, end: float, share: float) -> None:
    tell(start + share * (end - start))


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


def _describe(genotypes: SnpData, first: Input, given: dict[str, Any]) -> SnpData:
    record: dict[str, Any] = {
        "format": first.name,
        "files": [file_record(path) for path in ReadOptions.files(given)],
        "options": {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in given.items()},
    }
    return replace(genotypes, source=record | genotypes.source)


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
    if settings.env is not None:
        columns = list(settings.env_columns)
        genotypes = join_environment(genotypes, Path(settings.env), columns, settings.id_column)
    table = genotypes.samples.drop(columns=PEDIGREE_COLUMNS, errors="ignore")
    order = [name for name in ("id", "population", "longitude", "latitude") if name in table]
    return replace(genotypes, samples=table[[*order, *table.columns.drop(order)]])
