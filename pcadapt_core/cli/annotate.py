"""`pcadapt annotate`."""

import argparse
from pathlib import Path

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import summarise, warn
from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.text import sha256_of
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import check_destination
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.stored import load, read_record


def run(arguments: argparse.Namespace) -> None:
    """Options that are not given stay as they were, so that annotation can be added in steps."""
    folder, out = Path(arguments.result), Path(arguments.out or arguments.result)
    check_destination(out)
    options = given(arguments, AnnotateOptions.described())
    earlier = read_record(folder).get("outliers", {})
    replaced = {*options, "fdr", "top"} if options.keys() & {"fdr", "top"} else set(options)
    kept = {k: v for k, v in earlier.get("options", {}).items() if k not in replaced}
    digests = {Path(file["path"]): file["sha256"] for file in earlier.get("files", [])}
    for name, value in kept.items():
        if isinstance(value, str) and Path(value) in digests:
            kept[name] = str(_find_again(name, Path(value), digests[Path(value)], folder))
    annotator, result = Annotator(kept | options), load(folder)
    findings = write_folder(result, out, annotator, report=not arguments.no_report)
    summarise(arguments, result, findings, out)


def _find_again(option: str, path: Path, digest: str, folder: Path) -> Path:
    """Find a file that an earlier run named, which may have run in any folder above its result."""
    places = [path, *(above / path for above in folder.resolve().parents)]
    existing = [place for place in places if place.is_file()]
    for place in existing:
        if sha256_of(place) == digest:
            return place
    if not path.is_file():
        flag = "--" + option.replace("_", "-")
        raise InputError(
            f"{folder} was annotated with {flag} {path}, which is not to be found from here; "
            f"give {flag} again"
        )
    warn([f"{path} is not the same as when {folder} was annotated with it."])
    return path
