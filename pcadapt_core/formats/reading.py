"""From a user's files to one `Genotypes`: the table of formats, and the steps that all share."""

import hashlib
import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.filters import apply_filters
from pcadapt_core.formats.genotypes import bcf, matrices, plink, table, vcf
from pcadapt_core.formats.genotypes.collect import SnpBlocks
from pcadapt_core.formats.options import FilePath, ReadOptions
from pcadapt_core.formats.tables import samples
from pcadapt_core.formats.text import plain_path, require_file


@dataclass(frozen=True)
class Format:
    """A reader, the suffixes that select it, the options that only it takes, and its files."""

    read: Callable[[Path, ReadOptions], Genotypes]
    suffixes: tuple[str, ...]
    options: tuple[str, ...] = ()
    files: Callable[[Path], list[Path]] = lambda path: [path]


_VARIANT, _BARE = ("multiallelic", "pass_only"), ("ploidy", "sample_ids")
FORMATS = {
    "vcf": Format(vcf.read_vcf, (".vcf",), _VARIANT),
    "bcf": Format(bcf.read_bcf, (".bcf",), _VARIANT),
    "bed": Format(plink.read_bed, (".bed", ".bim", ".fam"), files=plink.bed_files),
    "ped": Format(plink.read_ped, (".ped", ".map"), files=plink.ped_files),
    "geno": Format(matrices.read_geno, (".geno",), _BARE),
    "pcadapt": Format(matrices.read_pcadapt, (".pcadapt",), _BARE),
    "lfmm": Format(matrices.read_lfmm, (".lfmm",), _BARE),
    "012": Format(matrices.read_012, (".012",), ("ploidy",), matrices.files_012),
    "table": Format(table.read_table, (".csv", ".tsv"), ("ploidy", "rows")),
}


def read(paths: FilePath | Sequence[FilePath], **options: Any) -> Genotypes:
    """Read genotypes, filter them, and join tables of populations and coordinates.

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
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    inputs = [_identify(Path(path), settings.format) for path in listed]
    _check_request(inputs, options)
    genotypes = _join(
        [(path, FORMATS[name].read(path, settings)) for path, name in inputs], settings
    )
    genotypes = _describe(genotypes, inputs, options)
    return _with_tables(apply_filters(genotypes, settings), settings)


def input_files(path: FilePath, format: str | None = None) -> list[Path]:
    """Return the files that make up one input."""
    found, name = _identify(Path(path), format)
    return FORMATS[name].files(found)


def _identify(path: Path, stated: str | None) -> tuple[Path, str]:
    if not path.exists() and Path(f"{path}.bed").exists():  # A prefix, as PLINK takes it.
        path = Path(f"{path}.bed")
    suffix = plain_path(require_file(path)).suffix.lower()
    name = stated or next((name for name, form in FORMATS.items() if suffix in form.suffixes), None)
    if name not in FORMATS:
        problem = f"the format of {path} cannot be told from its name"
        if stated:
            problem = f"there is no format {stated!r}"
        raise InputError(f"{problem}; give --format with one of {', '.join(FORMATS)}")
    return path, name


def _check_request(inputs: list[tuple[Path, str]], given: dict[str, Any]) -> None:
    if not inputs:
        raise InputError("no genotype file was given")
    mains = Counter(FORMATS[name].files(path)[0].resolve() for path, name in inputs)
    if repeated := [path for path, count in mains.items() if count > 1]:
        raise InputError(f"{listing(repeated)} is given more than once")
    specific = {option for form in FORMATS.values() for option in form.options}
    for option in sorted(specific & given.keys()):
        if not any(option in FORMATS[name].options for _, name in inputs):
            raise InputError(f"the option {option} does not apply to the format {inputs[0][1]}")
    for path in _side_files(given):
        require_file(path)


def _side_files(given: dict[str, Any]) -> list[Path]:
    names = ("sample_ids", "pops", "coords", "keep", "remove")
    return [Path(given[name]) for name in names if given.get(name) is not None]


def _join(parts: list[tuple[Path, Genotypes]], settings: ReadOptions) -> Genotypes:
    """Put the files' SNPs end to end, with the individuals in the order of the first file."""
    path, first = parts[0]
    if len(parts) == 1:
        return first
    ids, blocks = first.samples["id"], SnpBlocks(path, first.n_samples, settings.memory_gb)
    tallies: dict[str, Counter[str]] = {"counts": Counter(), "calls_by_ploidy": Counter()}
    for other, part in parts:
        if odd := set(ids) ^ set(part.samples["id"]):
            raise InputError(
                f"{path} and {other} differ in their individuals: {listing(sorted(odd))}"
            )
        if (
            part.ploidy != first.ploidy
            and "calls_by_ploidy" not in part.source.keys() & first.source.keys()
        ):
            raise InputError(
                f"{path} has ploidy {first.ploidy} but {other} has {part.ploidy}; if that is "
                "because one has no dosage of 2, give --ploidy"
            )
        order = pd.Index(part.samples["id"]).get_indexer(pd.Index(ids))
        aligned = part if (order == np.arange(len(ids))).all() else part.take_samples(order)
        blocks.add_packed(aligned.calls, part.ploidy, share_read=1)
        for name, tally in tallies.items():
            tally.update(part.source.get(name, {}))
    snps = pd.concat([part.snps for _, part in parts])
    return blocks.finish(
        snps, first.samples, {name: dict(tally) for name, tally in tallies.items()}
    )


def _describe(
    genotypes: Genotypes, inputs: list[tuple[Path, str]], given: dict[str, Any]
) -> Genotypes:
    files = [file for path, name in inputs for file in FORMATS[name].files(path)]
    record: dict[str, Any] = {
        "format": inputs[0][1],
        "files": [file_record(path) for path in files + _side_files(given)],
        "options": {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in given.items()},
    }
    if len(ploidies := genotypes.source.get("calls_by_ploidy", {})) > 1:
        found = ", ".join(f"{count:,} of ploidy {ploidy}" for ploidy, count in ploidies.items())
        record["warnings"] = [
            f"Calls differ in ploidy ({found}). All were scaled to ploidy {genotypes.ploidy}, as "
            "PLINK does for X in males, so fst, fmodel and bayescan overcount the smaller calls."
        ]
    return replace(genotypes, source=record | genotypes.source)


def file_record(path: Path) -> dict[str, str]:
    """Identify a file for the record of a run."""
    with path.open("rb") as file:
        return {"path": str(path), "sha256": hashlib.file_digest(file, "sha256").hexdigest()}


def _with_tables(genotypes: Genotypes, settings: ReadOptions) -> Genotypes:
    joined, warnings = genotypes.samples, list[str]()
    if settings.pops is not None:
        joined, warnings = samples.join_populations(
            joined, Path(settings.pops), settings.pop_column
        )
    if settings.coords is not None:
        joined = samples.join_coordinates(joined, Path(settings.coords))
    source = genotypes.source | {"warnings": genotypes.source["warnings"] + warnings}
    return replace(genotypes, samples=joined, source=source)
