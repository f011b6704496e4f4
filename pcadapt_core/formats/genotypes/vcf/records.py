"""VCF records in batches, for the keys of FORMAT that hold numbers."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.genotypes.collect import named_samples, positions
from pcadapt_core.formats.genotypes.variants import Sites
from pcadapt_core.formats.genotypes.vcf.calls import FORMAT, read_lines
from pcadapt_core.formats.genotypes.vcf.values import BAD_NUMBER, read_values
from pcadapt_core.formats.text import BLANKS, TextFile

_NEEDED = ("CHROM", "POS", "REF", "ALT", "FORMAT")


@dataclass(frozen=True)
class Records:
    """`starts` are the places in `chunk` of the tab before each record's first sample."""

    vcf: "RecordFile"
    chunk: bytes
    lines: Sequence[int]
    starts: Sequence[int]
    columns: dict[str, Sequence[str]]

    def has(self, key: str) -> NDArray[np.bool_]:
        return self._key_places(key) >= 0

    def sites(self, has_genotypes: NDArray[np.bool_]) -> Sites:
        columns, dots = self.columns, ["."] * len(self.lines)
        pos = positions(self.vcf.file, self.lines, columns["POS"])
        alleles = (columns["REF"], columns["ALT"])
        names, filters = columns.get("ID", dots), columns.get("FILTER", dots)
        return Sites(columns["CHROM"], pos, names, *alleles, filters, has_genotypes)

    def values(self, key: str, places: ArrayLike) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
        """Return (records, samples, places) numbers of a key's lists, and the lists' lengths.

        Each record has its own `places`. A number that is missing is NaN.
        """
        wanted, shape = np.array(places, np.intp), (len(self.lines), len(self.vcf.samples))
        values = np.full((*shape, wanted.shape[1]), np.nan, np.float32)
        lengths, text = np.empty(shape, np.int32), np.frombuffer(self.chunk, np.uint8)
        fault, record, sample = read_values(
            text, np.array(self.starts), self._key_places(key), wanted, values, lengths
        )
        if fault == BAD_NUMBER:
            raise self.error(record, sample, f"whose {key} is not made of numbers")
        if fault:
            raise self.vcf.wrong_columns(self.lines[record], len(self._cells(record)), shape[1])
        return values, lengths

    def genotypes(self) -> NDArray[np.int8]:
        """Return the dosages and the ploidies of GT. Where it cannot be read, they are -1 and 0."""
        count, text = len(self.lines), np.frombuffer(self.chunk, np.uint8)
        calls = np.empty((2, count + 1, len(self.vcf.samples)), np.int8)
        if self.has("GT").any() and list(self.columns).index("FORMAT") == FORMAT:
            lines, main = np.empty((2, count + 1), np.intp)
            scratch = (np.empty_like(text), lines, np.empty(count + 1, bool), main)
            if read_lines(text, False, False, *scratch, *calls)[0] == count:
                return calls[:, :count]
        calls[0], calls[1] = -1, 0
        return calls[:, :count]

    def require(self, valid: NDArray[np.bool_], problem: str) -> None:
        """Refuse the first record and sample that is not `valid`."""
        if not valid.all():
            record, sample, *_ = np.argwhere(~valid)[0]
            raise self.error(record, sample, problem)

    def error(self, record: int, sample: int, problem: str) -> InputError:
        name, cell = self.vcf.samples["id"][sample], self._cells(record)[sample]
        return self.vcf.file.error(self.lines[record], f"{name!r} has {cell[:60]!r}, {problem}")

    def _cells(self, record: int) -> list[str]:
        start = self.starts[record]
        line = self.chunk[start : self.chunk.index(b"\n", start)]
        return line.decode(errors="replace").split("\t")[1:]

    def _key_places(self, key: str) -> NDArray[np.intp]:
        formats = {text: text.split(":") for text in set(self.columns["FORMAT"])}
        places = {text: keys.index(key) if key in keys else -1 for text, keys in formats.items()}
        return np.array([places[text] for text in self.columns["FORMAT"]])


class RecordFile:
    """The columns are known by their headings, since some pipelines leave a few out."""

    def __init__(self, file: TextFile, tell: Callable[[float], None]) -> None:
        self.file, self._chunks, self._tell = file, file.chunks(), tell
        for first, chunk in self._chunks:
            at = 0
            for self.line, raw in enumerate(chunk.split(b"\n"), start=first):
                at += len(raw) + 1
                if raw[:6].upper() == b"#CHROM":
                    self._read_header(file.decode(raw, self.line))
                    self._rest = (self.line + 1, chunk[at:])
                    return
                if raw.strip() and not raw.startswith((b"#", b'"')):
                    problem = "data come before the #CHROM line that names the columns"
                    raise file.error(self.line, problem)
        raise InputError(f"{file.path} has no #CHROM line, so it is empty, truncated or not a VCF")

    def _read_header(self, line: str) -> None:
        cells = [cell.strip(BLANKS) for cell in line.strip(BLANKS)[1:].split("\t")]
        headings = [cell.upper() for cell in cells]
        self._fixed = headings[: headings.index("FORMAT") + 1] if "FORMAT" in headings else []
        if not set(_NEEDED) <= set(self._fixed):
            raise self.file.error(self.line, f"expected {', '.join(_NEEDED)}, divided by tabs")
        self.samples = named_samples(self.file.path, cells[len(self._fixed) :])

    def wrong_columns(self, line: int, found: int, expected: int) -> InputError:
        """The counts are those of the samples."""
        fixed, advice = len(self._fixed), "; is the file truncated?" if found < expected else ""
        problem = f"there are {fixed + found} columns, but the header has {fixed + expected}"
        return self.file.error(line, problem + advice)

    def batches(self) -> Iterator[Records]:
        fixed = len(self._fixed)
        for first, chunk in itertools.chain([self._rest], self._chunks):
            lines, starts, rows, end = [], [], [], -1
            for number, raw in enumerate(chunk.split(b"\n"), start=first):
                end += len(raw) + 1
                if not raw.strip():
                    continue
                if raw.startswith(b"#"):
                    raise self.file.error(number, "a header line stands among the data")
                cells = raw.split(b"\t", fixed)
                if len(cells) <= fixed:
                    raise self.wrong_columns(number, len(cells) - fixed, len(self.samples))
                lines.append(number)
                starts.append(end - len(cells[-1]) - 1)
                rows.append(self.file.decode(raw[: -len(cells[-1]) - 1], number).split("\t"))
            if rows:
                columns = zip(self._fixed, zip(*rows, strict=True), strict=True)
                yield Records(self, chunk, lines, starts, dict(columns))
            self._tell(self.file.share_read)
