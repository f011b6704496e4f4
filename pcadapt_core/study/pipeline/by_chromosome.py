"""A data set in one file per chromosome: read each, fit once, score each, and join.

The stages hand each other pickles, which only the same code reads and Snakemake then deletes.
"""

import itertools
import pickle
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.disk.files import NamedFile
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.formats.file_records import FileRecord, recording, with_files
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.identify import identify
from pcadapt_core.formats.reading import Part, assemble, read_part
from pcadapt_core.model.options import StreamOptions
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import tidy
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.scanning import (
    check_needs,
    one_blas_thread,
    scored_result,
    with_region_fdr,
)
from pcadapt_core.scanning import run
from pcadapt_core.scanning.methods import METHODS, resolve_options


def read_chromosome(spec: dict[str, Any], threads: int, part: Path, spill: Path) -> None:
    spill.write_bytes(b"")
    one = identify(spec["file"], spec["read"].get("format"))
    file_records = recording(one.files, threads)
    read = read_part(one, spec["read"], Spooling(NamedFile(spill), Workers(threads)))
    _store((read, file_records()), part)


def fit_genome(spec: dict[str, Any], threads: int, parts: list[Path], out: Path) -> None:
    read, files = _load_parts(parts)
    ends = itertools.accumulate((part.data.n_snps for part in read), initial=0)
    records = list(itertools.starmap(range, itertools.pairwise(ends)))
    data, (method, options) = assemble(read, spec["read"]), _method(spec, threads)
    data = replace(data, source=with_files(data.source, files))
    settings = resolve_options(method, options)
    assert isinstance(settings, StreamOptions)
    check_needs(data, method)
    with one_blas_thread():
        _store((run.fit(data, METHODS[method], settings, _untold), records), out)


def score_chromosome(number: int, threads: int, fit: Path, out: Path) -> None:
    """Score the file with this number, from 1."""
    scan, records = _load(fit)
    with one_blas_thread():
        _store(run.score(scan, records[number - 1], threads, _untold), out)


def join_genome(
    spec: dict[str, Any], threads: int, fit: Path, scores: list[Path], folder: Path
) -> None:
    scan, _ = _load(fit)
    annotator = Annotator(spec["annotate"])
    # Snakemake's lock allows one run, so anything half written is from one that was killed.
    tidy(folder.resolve(), of_any_machine=True)
    table = ScoreTable.join([_load(path) for path in scores])
    with one_blas_thread():
        rest = run.join(scan, table, threads)
        result = scored_result(
            annotator.rule, spec["scan"]["method"], scan.model.genome, rest, table
        )
    findings = write_folder(result, folder, annotator, report=True, threads=threads)
    print(*result.warnings, *findings.warnings, sep="\n", file=sys.stderr)


def _untold(done: int, total: int) -> None:
    """A job's log has no progress."""


def _method(spec: dict[str, Any], threads: int) -> tuple[str, dict[str, Any]]:
    options = spec["scan"] | {"seed": spec["seed"], "threads": threads}
    method = options.pop("method")
    return method, with_region_fdr(method, options, spec["annotate"])


def _load_parts(paths: list[Path]) -> tuple[list[Part], list[FileRecord]]:
    """Only the list holds the parts afterwards, so that `assemble` can free them."""
    stored = [_load(path) for path in paths]
    return [part for part, _ in stored], [file for _, files in stored for file in files]


def _store(value: object, path: Path) -> None:
    with path.open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
