"""VCF, plain or compressed, streamed.

htslib is not used for text. It parses every FORMAT field, so it refuses the wrongly typed headers
of RAD pipelines; it takes neither byte-order marks nor UTF-16; and its errors name no line.
"""

import contextlib
import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.options import DepthOptions, VcfOptions
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.variants import Batch, Variants, minding_depth
from pcadapt_core.formats.genotypes.vcf import FIXED_COLUMNS, regular_lines
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import BLANKS, TextFile

# From so many bytes on, it pays to load the compiled reader.
_LONG_FILE = 1 << 22
_OTHER_READINGS = {
    "DS": "--field DS would read its dosages.",
    **{key: f"For low coverage, give --field {key}." for key in ("PL", "GL")},
    **dict.fromkeys(("AD", "AO"), "If the samples are pools, give --pool-size."),
}
_HEADER = re.compile(rb"^#CHROM.*\n", re.IGNORECASE | re.MULTILINE)
_DATA = re.compile(rb'^[^#"\s]', re.MULTILINE)


def read_vcf(path: Path, options: VcfOptions, spooling: Spooling) -> SnpData:
    keys, remarks = _first_keys(path), Remarks()
    field = options.field or ("DS" if "DS" in keys and "GT" not in keys else "GT")
    if options.pool_size is not None and options.field not in (None, "AD"):
        raise InputError(f"pools are read from their read counts, so not with --field {field}")
    if options.pool_size is not None or field != "GT":
        from pcadapt_core.formats.genotypes.vcf.fields import read_field

        return read_field(path, "AD" if options.pool_size is not None else field, options, spooling)
    if options.ploidy is not None:
        raise InputError(
            "the option ploidy does not apply to the format vcf, whose calls state it, unless "
            "dosages or pools are read"
        )
    others = [advice for key, advice in _OTHER_READINGS.items() if key in keys]
    if options.field is None and others:
        remarks.note(f"The calls of {path.name} were read. {' '.join(dict.fromkeys(others))}")
    calls = minding_depth(path, partial(_read, path, options, spooling), options)
    return remarks.added_to(calls)


def _first_keys(path: Path) -> list[str]:
    """Return the FORMAT of the first record."""
    with contextlib.closing(TextFile(path).chunks()) as chunks:
        for _, chunk in chunks:
            if found := _DATA.search(chunk):
                record = chunk[found.start() : chunk.index(b"\n", found.start())]
                keys = record.split(b"\t", FIXED_COLUMNS)[FIXED_COLUMNS - 1 : FIXED_COLUMNS]
                return b"".join(keys).decode(errors="replace").split(":")
    return []


def _read(path: Path, options: DepthOptions, spooling: Spooling, by_depth: bool) -> DiskGenotypes:
    file = TextFile(path, workers=spooling.workers)
    chunks = file.chunks()
    ids, rest = _read_header(file, chunks)
    variants = Variants(path, named_samples(path, ids), options, spooling)
    is_short = path.stat().st_size < _LONG_FILE

    def parse(numbered: tuple[int, bytes]) -> tuple[tuple[int, bytes], Batch | None]:
        given = (file, *numbered, ids, variants, by_depth)
        if not numbered[1].strip():
            return numbered, None
        if is_short and (batch := regular_lines.batch(*given)):
            return numbered, batch
        from pcadapt_core.formats.genotypes.vcf import any_lines

        return numbered, any_lines.batch(*given)

    last = rest
    for numbered, batch in spooling.workers.map(parse, itertools.chain([rest], chunks)):
        last = numbered
        if batch is not None:
            variants.add(batch, file.share_read)
        spooling.tell(file.share_read)
    if not file.ends_with_newline:
        _check_last_call(file, *last)
    return variants.finish()


def _read_header(
    file: TextFile, chunks: Iterator[tuple[int, bytes]]
) -> tuple[list[str], tuple[int, bytes]]:
    """Return the individuals, and the rest of the chunk that names them."""
    for first, chunk in chunks:
        header = _HEADER.search(chunk)
        if stray := _DATA.search(chunk, 0, header.start() if header else len(chunk)):
            line = first + chunk.count(b"\n", 0, stray.start())
            raise file.error(line, "data come before the #CHROM line that names the columns")
        if header:
            first += chunk.count(b"\n", 0, header.end())
            return _sample_ids(file, first - 1, header.group()), (first, chunk[header.end() :])
    raise InputError(f"{file.path} has no #CHROM line, so it is empty, truncated or not a VCF")


def _sample_ids(file: TextFile, line: int, header: bytes) -> list[str]:
    columns = file.decode(header, line).strip(BLANKS).split("\t")
    if len(columns) <= FIXED_COLUMNS:
        problem = "columns must be divided by tabs" if len(columns) == 1 else "there are no samples"
        raise file.error(line, problem)
    return [name.strip(BLANKS) for name in columns[FIXED_COLUMNS:]]


def _check_last_call(file: TextFile, line: int, record: bytes) -> None:
    """Cut after its first allele, the last call of a file would pass for a haploid one."""
    calls = record.split(b"\t")[FIXED_COLUMNS:]
    if calls and calls[-1].strip().isdigit() and all(b"/" in c or b"|" in c for c in calls[:-1]):
        raise file.error(line, "the file ends in the middle of a call, so it is truncated")
