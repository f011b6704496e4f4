"""The one place where text files are opened: whatever their compression, encoding or line ends."""

import codecs
import contextlib
import hashlib
import os
import unicodedata
from collections.abc import Generator, Iterator
from pathlib import Path

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.compression import DAMAGE, decompressed, is_cut_bgzf, pieces

_CHUNK, _START = 1 << 20, 1 << 19
LONGEST_LINE = 128 << 20
"""Bytes. That is an individual with 30 million SNPs in a .ped file."""
_DAMAGE = (*DAMAGE, UnicodeError)
_COMPRESSED_SUFFIXES = (".gz", ".bgz", ".bz2", ".xz", ".zst")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# From each byte that Python sets aside as not UTF-8 to its character in Windows-1252. Going byte
# by byte spells a name alike on every line. The five unused bytes stay apart, as in browsers.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="ignore") or chr(byte)
    for byte in range(0x80, 0x100)
}
# What surrounds a value without being part of it: blanks, zero-width marks and DOS's end of file.
BLANKS = " \t\n\r\x1a\xa0\u200b\u202f\ufeff"


def plain_path(path: Path) -> Path:
    """Return the path without a suffix that only tells of compression."""
    return path.with_suffix("") if path.suffix.lower() in _COMPRESSED_SUFFIXES else path


def require_file(path: Path) -> Path:
    if not path.is_file():
        kind = "a folder" if path.is_dir() else "a pipe or device"
        raise InputError(
            f"{path} is {kind}, not a file" if path.exists() else f"{path} does not exist"
        )
    return path


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def companion(path: Path, *suffixes: str) -> Path:
    """Find the file with the first of `suffixes` beside `path`, in any case and compression."""
    choices = [plain_path(path).with_suffix(suffix) for suffix in suffixes]
    for wanted in choices:
        if wanted.is_file():
            return wanted
        for other in sorted(wanted.parent.iterdir()):
            plain = plain_path(other)
            if plain.stem == wanted.stem and plain.name.lower() == wanted.name.lower():
                return other
    raise InputError(f"{path} needs {choices[0].name} beside it, which does not exist")


class TextFile:
    """A text file, read once from its start to its end."""

    def __init__(
        self, path: Path, *, lenient: bool = False, workers: Workers | None = None
    ) -> None:
        """If `lenient`, bytes that are not UTF-8 are read as Windows-1252 instead of refused."""
        self.path, self._lenient = require_file(path), lenient
        self._workers = workers or Workers()
        self.share_read, self.ends_with_newline, self.guessed_encoding = 0.0, True, False
        self.open_line = (0, b"")
        """The number and the text of a last line that has no end."""

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {problem}")

    def start(self) -> str:
        """Return the first half megabyte or more, which may end within a line."""
        data = b""
        for piece in _with_line_feeds(self._utf8()):
            data += piece
            if len(data) >= _START:
                break
        return data.decode(errors="replace").lstrip(BLANKS)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, with its number."""
        for first, chunk in self.chunks():
            yield from self.lines_of(first, chunk)

    def lines_of(self, first: int, chunk: bytes) -> Iterator[tuple[int, str]]:
        for number, raw in enumerate(chunk.split(b"\n"), start=first):
            if (line := self.decode(raw, number)).strip(BLANKS):
                yield number, line

    def decode(self, raw: bytes, line: int) -> str:
        try:
            # macOS writes an accent apart from its letter, and other systems as one character.
            return unicodedata.normalize("NFC", raw.decode())
        except UnicodeDecodeError as error:
            if self._lenient:
                self.guessed_encoding = True
                return unicodedata.normalize(
                    "NFC", raw.decode(errors="surrogateescape").translate(_WINDOWS_1252)
                )
            problem = f"the byte 0x{raw[error.start]:02X} is not UTF-8; save it as (CSV) UTF-8"
            raise self.error(line + raw.count(b"\n", 0, error.start), problem) from None

    def chunks(self) -> Generator[tuple[int, bytes], None, None]:
        """Yield whole lines as UTF-8, each ended by a line feed, with the number of the first."""
        number, begun, length = 1, list[bytes](), 0
        try:
            for data in _with_line_feeds(self._utf8()):
                if end := data.rfind(b"\n") + 1:
                    yield number, b"".join([*begun, memoryview(data)[:end]])
                    number, begun, length = number + _count_lines(data), [], 0
                begun.append(data[end:])
                length += len(data) - end
                if length > LONGEST_LINE:
                    limit = f"{LONGEST_LINE >> 20} MB, the longest that can be read"
                    raise self.error(number, f"the line goes on beyond {limit}")
        except _DAMAGE:
            problem = "the file is truncated or damaged at or after this line"
            problem += " (bgzip's closing block is missing)" if is_cut_bgzf(self.path) else ""
            raise self.error(max(number, self._damaged_line()), problem) from None
        except OSError as error:
            raise InputError(f"{self.path} cannot be read: {error.strerror or error}") from None
        if rest := b"".join(begun).rstrip(b"\r\x1a\0"):
            self.ends_with_newline, self.open_line = False, (number, rest)
            yield number, rest + b"\n"

    def _damaged_line(self) -> int:
        """Read again in small steps, since a read that fails loses all that it had unpacked."""
        number = 1
        with self.path.open("rb") as raw, contextlib.suppress(OSError, *_DAMAGE):
            stream = decompressed(raw, slowly=True)
            while stream is not raw and (data := stream.read1(_CHUNK >> 4)):
                number += data.count(b"\n")
        return number

    def _utf8(self) -> Iterator[bytes]:
        with self.path.open("rb") as raw:
            contents, size = pieces(raw, _CHUNK, self._workers), os.fstat(raw.fileno()).st_size
            data = next(contents, b"")
            decoder = self._decoder(data)
            data = data.removeprefix(codecs.BOM_UTF8)
            while data:
                self.share_read = raw.tell() / size
                yield decoder.decode(data).encode() if decoder else data
                data = next(contents, b"")
            if decoder:
                decoder.decode(b"", final=True)
        if is_cut_bgzf(self.path):
            raise EOFError

    def _decoder(self, start: bytes) -> codecs.IncrementalDecoder | None:
        encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
        if encoding is None and b"\0\0" not in start[:64] and b"\0" in start[:2]:
            encoding = "utf-16-le" if start[0] else "utf-16-be"
        if encoding is None and b"\0" in start[:1024].rstrip(b"\0"):
            workbook = start.startswith((b"PK", b"\xd0\xcf"))
            kind = (
                "a workbook or a zip archive; save it as CSV UTF-8"
                if workbook
                else "not a text file"
            )
            raise InputError(f"{self.path} is {kind}")
        return codecs.getincrementaldecoder(encoding)() if encoding else None


def _count_lines(data: bytes) -> int:
    import numpy as np  # Ten times as quick as `bytes.count`, and not needed to print the help.

    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _with_line_feeds(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Turn the line ends of Windows and of old Macs into line feeds."""
    held = b""
    for piece in pieces:
        data, held = held + piece, b""
        if b"\r" in data:
            # The last carriage returns may belong to a line end that the next piece completes.
            body = data.removesuffix(b"\r").removesuffix(b"\r")
            held = data[len(body) :]
            data = body.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield data
    if held:
        yield b"\n"


def start_of(path: Path) -> str:
    """Return the start of a file's text, or nothing if it is not text."""
    try:
        return TextFile(path).start()
    except (InputError, OSError, *_DAMAGE):
        return ""
