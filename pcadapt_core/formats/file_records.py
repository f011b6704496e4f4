"""The names and checksums by which the record of a run identifies its files."""

import contextlib
import functools
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pcadapt_core.formats.text import sha256_of

FileRecord = dict[str, str]


def file_record(path: Path) -> FileRecord:
    return {"path": str(path), "sha256": sha256_of(path)}


def recording(files: list[Path], threads: int) -> Callable[[], list[FileRecord]]:
    """Return a function that gives the records. Given threads, one starts on them at once."""
    records: dict[Path, FileRecord] = {}

    def work() -> None:
        with contextlib.suppress(OSError):  # The reader has better words for it.
            records.update((path, file_record(path)) for path in files if path.is_file())

    @functools.cache
    def wait() -> list[FileRecord]:
        if threads > 1:
            ahead.join()
        return [records.get(path) or file_record(path) for path in files]

    # An error, or Ctrl-C, must not wait for the checksum of a very large file.
    ahead = threading.Thread(target=work, daemon=True)
    if threads > 1:
        ahead.start()
    return wait


def with_files(source: dict[str, Any], records: list[FileRecord]) -> dict[str, Any]:
    """Name the genotypes' own files in their `source`, before the tables that were joined."""
    return source | {"files": records + source["files"]}
