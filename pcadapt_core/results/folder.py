"""Output folders that appear whole or not at all."""

import contextlib
import glob
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

import psutil

from pcadapt_core.common.errors import InputError, listing

RECORD = "run.json"
"""Lists, under `files`, everything that we wrote to a folder and may therefore replace."""

_DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini", ".snakemake_timestamp"}


def check_destination(folder: Path) -> Path:
    """Return the folder's real path, if replacing it would lose nothing of the user's."""
    target = folder.resolve()
    _tidy(target)
    parent = next(path for path in target.parents if path.exists()) if target.name else target
    if not parent.is_dir() or (target.exists() and not target.is_dir()):
        raise InputError(f"{folder} cannot be made a folder, because a file is in the way")
    if target == Path.cwd() or os.path.ismount(target):
        raise InputError(
            f"{folder} is the current folder or a mount point; name a folder inside it"
        )
    if not os.access(parent, os.W_OK):
        raise InputError(f"{folder} cannot be written, because {parent} is read-only")
    present = {path.name for path in target.iterdir()} if target.exists() else set()
    if foreign := present - _written_files(target) - _DESKTOP_LITTER:
        raise InputError(
            f"{folder} holds {listing(sorted(foreign))}, which no scan wrote. The folder would be "
            "replaced whole, so choose another one or move those files"
        )
    return target


@contextlib.contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `folder` if the block ends without an error."""
    target = check_destination(folder)
    stem = f".{target.name}.{os.uname().nodename}.{os.getpid()}.{uuid.uuid4().hex[:8]}"
    new, old = target.with_name(f"{stem}.partial"), target.with_name(f"{stem}.previous")
    new.mkdir(parents=True)
    try:
        yield new
        if check_destination(folder).exists():
            target.rename(old)
        new.rename(target)
    finally:
        _settle(old, target)
        _settle(new, target)


def _written_files(folder: Path) -> set[str]:
    try:
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        return {RECORD, *record["files"]} if "format_version" in record else set()
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _settle(leftover: Path, target: Path) -> None:
    if leftover.suffix == ".previous" and leftover.exists() and not target.exists():
        leftover.rename(target)
    shutil.rmtree(leftover, ignore_errors=True)


def _tidy(target: Path) -> None:
    """Clear up after runs on this machine that were killed, restoring a result they had moved."""
    prefix = f".{target.name}.{os.uname().nodename}."
    for leftover in target.parent.glob(f"{glob.escape(prefix)}[0-9]*.*.p*"):
        process = leftover.name.removeprefix(prefix).split(".")[0]
        ours = leftover.suffix in (".partial", ".previous") and process.isdecimal()
        if ours and not psutil.pid_exists(int(process)):
            _settle(leftover, target)
