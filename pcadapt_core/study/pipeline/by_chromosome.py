"""A data set in one file per chromosome: read each, fit once, score each, and join.

The stages hand each other pickles, which only the same code reads and Snakemake then deletes.
"""

import itertools
import pickle
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.disk.files import NamedFile
from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.file_records import FileRecord, recording, with_files
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.identify import identify
from pcadapt_core.formats.reading import Part, assemble, read_part
from pcadapt_core.methods import resolve_options
from pcadapt_core.methods.streaming.scores import RecordScores
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import tidy
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.scanning import scan_for, with_region_fdr
from pcadapt_core.results.whole_genome import GenomeScan, is_streamed


@dataclass(frozen=True)
class _Fitted:
    """The `records` of each file. Data that are small enough to be fitted whole have no `scan`."""

    data: SnpData
    scan: GenomeScan | None
    records: list[range]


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
    scan = GenomeScan.fitted(data, method, settings) if is_streamed(data, settings) else None
    _store(_Fitted(scan.data if scan else data, scan, records), out)


def score_chromosome(number: int, threads: int, fit: Path, out: Path) -> None:
    """Score the file with this number, from 1."""
    fitted: _Fitted = _load(fit)
    records = fitted.records[number - 1]
    _store(fitted.scan and fitted.scan.score(records, threads, lambda done: None), out)


def join_genome(
    spec: dict[str, Any], threads: int, fit: Path, scores: list[Path], folder: Path
) -> None:
    fitted: _Fitted = _load(fit)
    annotator = Annotator(spec["annotate"])
    # Snakemake's lock allows one run, so anything half written is from one that was killed.
    tidy(folder.resolve(), of_any_machine=True)
    if fitted.scan is None:
        result = scan_for(annotator.rule, fitted.data, *_method(spec, threads))
    else:
        joined = RecordScores.joined([_load(path) for path in scores])
        result = fitted.scan.join(joined, threads, annotator.rule)
    findings = write_folder(result, folder, annotator, report=True, threads=threads)
    print(*result.warnings, *findings.warnings, sep="\n", file=sys.stderr)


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
