"""Files of several bzip2 or xz streams, as parallel compressors and `cat` write them.

Python's own readers stop in silence at a later stream that is damaged, or that padding precedes.
"""

import io
from collections.abc import Callable
from typing import Any

_STEP = 1 << 16


def all_streams(new_decompressor: Callable[[], Any], raw: io.BufferedReader) -> io.BufferedReader:
    return io.BufferedReader(_Streams(new_decompressor, raw))


class _Streams(io.RawIOBase):
    def __init__(self, new_decompressor: Callable[[], Any], raw: io.BufferedReader) -> None:
        self._new, self._raw, self._stream = new_decompressor, raw, new_decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = b""
        while not data:
            packed = b""
            if self._stream.eof:
                if not (packed := self._after_padding(self._stream.unused_data)):
                    return 0
                self._stream = self._new()
            elif self._stream.needs_input and not (packed := self._raw.read(_STEP)):
                raise EOFError
            try:
                data = self._stream.decompress(packed, len(buffer))
            except OSError:  # That is bzip2's word for damage.
                raise EOFError from None
        buffer[: len(data)] = data
        return len(data)

    def _after_padding(self, packed: bytes) -> bytes:
        packed = packed.lstrip(b"\0")
        while not packed and (more := self._raw.read(_STEP)):
            packed = more.lstrip(b"\0")
        return packed
