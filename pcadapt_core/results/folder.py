"""Output folders that appear whole or not at all."""

import contextlib
import errno
import glob
import json
import os
import re
import shutil
import stat
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.formats.text import sha256_of

RECORD = "run.json"
"""Lists, under `files`, everything that we wrote to a folder and may therefore replace."""

# What desktops, office programs and Snakemake leave beside the files that they are shown.
_LITTER = re.compile(
    r"\.DS_Store|Thumbs\.db|desktop\.ini|\.snakemake_timestamp|(\._|~\$|\.~lock\.).+"
)


def check_destination(folder: Path, *, for_export: bool = False) -> Path:
    """Return the folder's real path, if replacing it would lose nothing of the user's."""
    target = folder.resolve()
    tidy(target)
    parent = next(path for path in target.parents if path.exists()) if target.name else target
    if not parent.is_dir() or (target.exists() and not target.is_dir()):
        raise InputError(f"{folder} cannot be made a folder, because a file is in the way")
    record = _record_of(target)
    advice = "name another folder" if record else "name a folder inside it"
    if target == Path.cwd() or os.path.ismount(target):
        raise InputError(
            f"{folder} is the current folder or a mount point, and cannot be replaced; {advice}"
        )
    if not os.access(parent, os.W_OK):
        problem = f"{folder} cannot be written, because {parent} is read-only"
        if os.access(target, os.W_OK):
            problem += f" and the folder would be replaced whole; {advice}"
        raise InputError(problem)
    if for_export and record and "export" not in record:
        raise InputError(
            f"{folder} holds a scan, which an export would replace; name another folder"
        )
    if target.exists():
        _check_contents(folder, record)
    return target


def _check_contents(folder: Path, record: dict[str, Any]) -> None:
    present = {path.name for path in folder.iterdir() if not _LITTER.fullmatch(path.name)}
    written = {RECORD, *record["files"]} if record else set()
    if foreign := present - written:
        raise InputError(
            f"{folder} holds {listing(sorted(foreign))}, which no scan wrote. The folder would be "
            "replaced whole, so choose another one or move those files"
        )
    if edited := [
        name for name in sorted(present - {RECORD}) if _was_edited(folder / name, record)
    ]:
        raise InputError(
            f"{listing(edited)} in {folder} changed after the scan, and the changes would be lost. "
            "Choose another folder with --out, or move what you edited"
        )


def _was_edited(path: Path, record: dict[str, Any]) -> bool:
    if not path.is_file():
        return True
    # Release 1.0 kept no checksums, and the times of its files say nothing once they are copied.
    digests = record.get("sha256")
    return isinstance(digests, dict) and sha256_of(path) != digests.get(path.name)


def checksums(folder: Path, known: dict[str, str]) -> dict[str, str]:
    """Identify each file of a folder, so that later edits can be told."""
    return {path.name: known.get(path.name) or sha256_of(path) for path in sorted(folder.iterdir())}


@contextlib.contextmanager
def replacing(folder: Path, *, for_export: bool = False) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `folder` if the block ends without an error."""
    target = check_destination(folder, for_export=for_export)
    stem = f".{target.name}.{os.uname().nodename}.{os.getpid()}.{uuid.uuid4().hex[:8]}"
    new, old = target.with_name(f"{stem}.partial"), target.with_name(f"{stem}.previous")
    new.mkdir(parents=True)
    try:
        if target.exists():
            _take_permissions(new, target)
        yield new
        if check_destination(folder, for_export=for_export).exists():
            target.rename(old)
        new.rename(target)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        problem = f"{folder} cannot be written: {error.strerror}. No earlier result was replaced"
        raise OSError(error.errno, problem) from None
    finally:
        _settle(old, target)
        _settle(new, target)


def _take_permissions(new: Path, target: Path) -> None:
    """Keep the group and the mode of a folder that is shared with others."""
    status = target.stat()
    with contextlib.suppress(OSError):  # Not every user or file system may set them.
        os.chown(new, -1, status.st_gid)
    with contextlib.suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode) | stat.S_IRWXU)


def _record_of(folder: Path) -> dict[str, Any]:
    """Return the record of a folder that we wrote, or nothing."""
    try:
        record = dict(json.loads((folder / RECORD).read_text(encoding="utf-8-sig")))
        record["files"] = [str(name) for name in record["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    return record if "format_version" in record else {}


def _settle(leftover: Path, target: Path) -> None:
    if leftover.suffix == ".previous" and leftover.exists() and not target.exists():
        leftover.rename(target)
    shutil.rmtree(leftover, ignore_errors=True)


def tidy(target: Path, *, of_any_machine: bool = False) -> None:
    """Clear up after runs on this machine that were killed, restoring a result they had moved.

    Whether a run on another machine is still going cannot be told, so the caller must know.
    """
    name = re.escape(f".{target.name}.") + r"(.*)\.(\d+)\.[0-9a-f]+\.(?:partial|previous)"
    for leftover in target.parent.glob(f".{glob.escape(target.name)}.*"):
        if found := re.fullmatch(name, leftover.name):
            is_here = found[1] == os.uname().nodename
            if not psutil.pid_exists(int(found[2])) if is_here else of_any_machine:
                _settle(leftover, target)
