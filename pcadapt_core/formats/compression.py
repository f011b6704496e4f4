"""Unpacking a compressed file, which its first bytes give away."""

import bz2
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from isal import igzip, isal_zlib

from pcadapt_core._native.workers import Workers
from pcadapt_core.formats.streams import all_streams

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

DAMAGE: tuple[Any, ...] = (
    EOFError,
    zlib.error,
    isal_zlib.error,
    lzma.LZMAError,
    zstd.ZstdError,
    gzip.BadGzipFile,
)
"""What unpacking a damaged file raises."""

_OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": igzip.open,
    **{
        b"BZh%d%s" % (level, block): partial(all_streams, bz2.BZ2Decompressor)
        for level in range(1, 10)
        for block in (b"1AY", b"\x17rE")
    },
    b"\xfd7zXZ": partial(all_streams, lzma.LZMADecompressor),
    b"\x28\xb5\x2f\xfd": zstd.open,
    # pzstd starts with a frame that is to be skipped; see RFC 8878, 3.1.2.
    **{bytes([first]) + b"\x2a\x4d\x18": zstd.open for first in range(0x50, 0x60)},
}
# A block of bgzip is a gzip member whose header ends with its size; see the SAM specification, 4.1.
_BGZF_HEADER, _BGZF_MOST = 18, 1 << 16


def decompressed(raw: io.BufferedReader, *, slowly: bool = False) -> Any:
    """Return a stream of the file's contents, which is `raw` itself if it is not compressed.

    If `slowly`, it gives all that comes before any damage.
    """
    start = raw.peek(32)
    opener = next((f for magic, f in _OPENERS.items() if start.startswith(magic)), None)
    opener = gzip.open if slowly and opener is igzip.open else opener
    return opener(raw) if opener else raw


def pieces(raw: io.BufferedReader, size: int, workers: Workers) -> Iterator[bytes]:
    """Yield the contents about `size` bytes at a time. The threads share the blocks of bgzip."""
    stream = decompressed(raw)
    if workers.threads > 1 and stream is not raw:
        yield from filter(None, workers.map(_inflated, _bgzf_blocks(raw, size // _BGZF_MOST + 1)))
    while data := stream.read(size):
        yield data


def is_cut_bgzf(path: Path) -> bool:
    """A bgzip file that is cut between blocks is valid gzip, but lacks its empty last block."""
    with path.open("rb") as file:
        if not _is_bgzf(file.read(_BGZF_HEADER)):
            return False
        file.seek(-4, os.SEEK_END)
        if file.read() == bytes(4):
            return False
        # Plain gzip may follow, and knows its own end.
        file.seek(0)
        while _is_bgzf(header := file.read(_BGZF_HEADER)):
            file.seek(max(_block_size(header) - _BGZF_HEADER, 0), os.SEEK_CUR)
        return len(header) < _BGZF_HEADER


def _block_size(header: bytes) -> int:
    return int.from_bytes(header[-2:], "little") + 1


def _is_bgzf(header: bytes) -> bool:
    return header.startswith(b"\x1f\x8b\x08\x04") and header[12:14] == b"BC"


def _bgzf_blocks(raw: io.BufferedReader, count: int) -> Iterator[list[bytes]]:
    """Yield blocks `count` at a time, and leave `raw` at the first thing that is not one."""
    blocks = []
    while _is_bgzf(header := raw.read(_BGZF_HEADER)):
        blocks.append(header + raw.read(max(_block_size(header) - _BGZF_HEADER, 0)))
        if len(blocks) == count:
            yield blocks
            blocks = []
    raw.seek(-len(header), os.SEEK_CUR)
    yield blocks


def _inflated(blocks: list[bytes]) -> bytes:
    contents = []
    for block in blocks:
        inflater = isal_zlib.decompressobj(16 + isal_zlib.MAX_WBITS)
        contents.append(inflater.decompress(block, 2 * _BGZF_MOST))
        if not inflater.eof or inflater.unused_data:
            raise EOFError("a block of bgzip does not end where it should")
    return b"".join(contents)
