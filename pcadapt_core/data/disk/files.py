"""The files in which calls, ids and alleles wait. Any thread may read any part of one."""

import errno
import os
import tempfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Self

import numpy as np

from pcadapt_core.common.arrays import Bytes
from pcadapt_core.common.messages import InputError


class Store(ABC):
    """Bytes that grow at their end. If `on_disk`, they take no memory."""

    on_disk = True

    @abstractmethod
    def append(self, data: bytes | Bytes) -> int:
        """Return the offset at which the data begin."""

    @abstractmethod
    def read(self, offset: int, size: int) -> Bytes:
        """Return a copy, which the caller may change."""


class InMemory(Store):
    on_disk = False

    def __init__(self) -> None:
        self._data = bytearray()

    def append(self, data: bytes | Bytes) -> int:
        offset = len(self._data)
        self._data += memoryview(data)  # type: ignore[arg-type]
        return offset

    def read(self, offset: int, size: int) -> Bytes:
        return np.frombuffer(self._data, np.uint8, size, offset).copy()


class NamedFile(Store):
    """A user's file, or one that other processes will read. It is not kept open."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def append(self, data: bytes | Bytes) -> int:
        with self.path.open("ab") as file:
            offset = file.tell()
            file.write(data)  # type: ignore[arg-type]
        return offset

    def read(self, offset: int, size: int) -> Bytes:
        with self.path.open("rb", buffering=0) as file:
            return _read(file.fileno(), offset, size, str(self.path))


class Scratch(Store):
    """A file without a name, so that not even a killed process leaves it behind.

    The first megabytes stay in memory, and a small data set needs no file at all.
    """

    _IN_MEMORY = 1 << 22

    def __init__(self, folder: Path) -> None:
        self._folder, self._start, self._size = folder, InMemory(), 0
        self._descriptor: int | None = None

    @classmethod
    def for_result(cls, result: Path) -> Self:
        """Use TMPDIR if it is set, or else the result's own disk: /tmp is often small."""
        folder = next(path for path in result.resolve().parents if path.exists())
        return cls(Path(os.environ.get("TMPDIR") or folder))

    def __del__(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)

    def append(self, data: bytes | Bytes) -> int:
        offset, view = self._size, memoryview(np.frombuffer(data, np.uint8))  # type: ignore[arg-type]
        self._size += len(view)
        if self._size <= self._IN_MEMORY:
            return self._start.append(data)
        try:
            if self._descriptor is None:
                with tempfile.TemporaryFile(dir=self._folder) as file:
                    self._descriptor = os.dup(file.fileno())
                _write(self._descriptor, self._start.read(0, offset).data)
            _write(self._descriptor, view)
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            raise InputError(
                f"a temporary file cannot be written in {self._folder}: {error.strerror}. Set "
                f"TMPDIR to a folder {'with more room' if is_full else 'that can be written'}"
            ) from None
        return offset

    def read(self, offset: int, size: int) -> Bytes:
        if self._descriptor is None:
            return self._start.read(offset, size)
        return _read(self._descriptor, offset, size, f"a temporary file in {self._folder}")


def _write(descriptor: int, view: memoryview) -> None:
    while view:
        view = view[os.write(descriptor, view) :]


def _read(descriptor: int, offset: int, size: int, name: str) -> Bytes:
    data, done = np.empty(size, np.uint8), 0
    while done < size:
        if not (count := os.preadv(descriptor, [data[done:].data], offset + done)):
            raise InputError(f"{name} was cut short while it was being scanned")
        done += count
    return data
