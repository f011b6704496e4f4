"""PLINK 1 file sets: binary (.bed, .bim, .fam) and text (.ped, .map)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.genotypes.collect import SampleRows, SnpColumns, named_samples, positions
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.text import TextFile, companion, require_file

_MAGIC = b"\x6c\x1b\x01"
# A .bed file has the layout of packed calls. Its codes mean 2 copies of A1, missing, 1 and 0.
_FROM_BED = packing.recoding([2, packing.MISSING, 1, 0]).tobytes()
_TO_BED = packing.recoding([3, 2, 0, 1]).tobytes()
_NO_ALLELE = ("0", "N", "-", ".", "-9")


def bed_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in (".bed", ".bim", ".fam")]


def ped_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in (".ped", ".map")]


def read_bed(path: Path, options: ReadOptions) -> Genotypes:
    """Read a binary file set. Dosages count allele A1."""
    bed, bim, fam = bed_files(path)
    names = TextFile(fam)
    samples = _samples(fam, [fields[:2] for _, fields in _fields(names, names.lines(), 6)])
    width, size = packing.plane_bytes(len(samples)), require_file(bed).stat().st_size
    require_memory(len(samples), size // width, 2, options.memory_gb)
    snps = _read_snps(TextFile(bim), 6)
    with bed.open("rb") as file:
        if (magic := file.read(3)) != _MAGIC:
            old = "is stored individual by individual; convert it with plink --make-bed"
            raise InputError(
                f"{bed} {old if magic == _MAGIC[:2] + bytes(1) else 'is not a PLINK .bed file'}"
            )
        if size != 3 + len(snps) * width:
            raise InputError(
                f"{bed} has {size:,} bytes, but the {len(snps):,} SNPs of {bim.name} and the "
                f"{len(samples):,} individuals of {fam.name} need {3 + len(snps) * width:,}; "
                "a file is truncated, or they do not belong together"
            )
        calls = np.empty((len(snps), width), np.uint8)
        for block in block_slices(len(snps), len(samples)):
            data = file.read(calls[block].size).translate(_FROM_BED)
            calls[block] = np.frombuffer(data, np.uint8).reshape(-1, width)
    used = packing.last_byte_mask(len(samples))
    # No program pads a row with heterozygotes, so one there belongs to an individual.
    if (packing.BYTE_CODES[calls[:, -1] & (0xFF ^ used)] == 1).any():
        raise InputError(
            f"{bed} holds calls for more individuals than the {len(samples)} of {fam.name}"
        )
    calls[:, -1] &= used
    return Genotypes(calls, snps, samples)


def write_bed(genotypes: Genotypes, prefix: Path) -> None:
    """Write diploid genotypes as a binary file set, with populations as the family ids."""
    if genotypes.ploidy != 2:
        raise InputError(f"PLINK files hold diploid calls, not calls of ploidy {genotypes.ploidy}")
    with Path(f"{prefix}.bed").open("wb") as file:
        file.write(_MAGIC)
        for block in block_slices(genotypes.n_snps, genotypes.n_samples):
            data = bytearray(genotypes.calls[block]).translate(_TO_BED)
            rows = np.frombuffer(data, np.uint8).reshape(-1, genotypes.calls.shape[1])
            rows[:, -1] &= packing.last_byte_mask(genotypes.n_samples)
            file.write(data)
    snps, samples = genotypes.snps.assign(cm=0), genotypes.samples
    bim = snps[["chrom", "id", "cm", "pos", "counted", "other"]]
    fam = pd.DataFrame({"family": samples.get("population", "0"), "id": samples["id"]})
    for table, suffix in ((bim, "bim"), (fam.assign(father=0, mother=0, sex=0, trait=-9), "fam")):
        table.to_csv(f"{prefix}.{suffix}", sep="\t", header=False, index=False)


def read_ped(path: Path, options: ReadOptions) -> Genotypes:
    """Read a text file set. Dosages count the minor allele, which PLINK would make A1."""
    ped, map_path = ped_files(path)
    # A .map file may leave out the genetic distance.
    short = len(next(TextFile(map_path).lines(), (0, ""))[1].split()) == 3
    snps, file = _read_snps(TextFile(map_path), 3 if short else 4), TextFile(ped)
    rows = SampleRows(file, len(snps), 2, options.memory_gb)
    codes, names, half_missing = _AlleleCodes.fromkeys(_NO_ALLELE, 0), [], 0
    first, second = np.zeros((2, len(snps)), np.int32)
    many = np.zeros(len(snps), bool)
    for _, fields in _fields(file, file.lines(), 6 + 2 * len(snps)):
        names.append(fields[:2])
        pair = np.fromiter(map(codes.__getitem__, fields[6:]), np.int32).reshape(-1, 2).T
        for allele in pair:
            first = np.where(first == 0, allele, first)
            second = np.where((second == 0) & (allele != first), allele, second)
            many |= (allele != 0) & (allele != first) & (allele != second)
        half_missing += int(((pair[0] == 0) != (pair[1] == 0)).sum())
        rows.add(np.where(pair.all(axis=0), (pair != first).sum(axis=0), -1).astype(np.int8))
    counts = {"half_missing_calls": half_missing, "multiallelic_sites": int(many.sum())}
    genotypes = rows.transposed().finish(snps, _samples(ped, names), {"counts": counts})
    major = np.flatnonzero(genotypes.counts().mean > 1)
    for block, dosages in genotypes.blocks(major):
        genotypes.calls[major[block]] = packing.pack(np.where(dosages < 0, dosages, 2 - dosages), 2)
    first[major], second[major] = second[major], first[major]
    letters = {code: allele.upper() for allele, code in codes.items()} | {0: "."}
    snps = snps.assign(counted=[letters[c] for c in second], other=[letters[c] for c in first])
    return replace(genotypes, snps=snp_table(len(snps), snps)).exclude(many, "multiallelic")


class _AlleleCodes(dict[str, int]):
    """Numbers alleles as they are met, in either letter case."""

    def __missing__(self, allele: str) -> int:
        self[allele] = self.setdefault(allele.upper(), len(self))
        return self[allele]


def _fields(
    file: TextFile, lines: Iterable[tuple[int, str]], width: int
) -> Iterator[tuple[int, list[str]]]:
    for number, line in lines:
        fields = line.split()
        if len(fields) != width:
            # An id may hold spaces where tabs divide the fields.
            fields = [field.strip() for field in line.strip().split("\t")]
        if len(fields) == width:
            yield number, fields
        elif not line.startswith("#"):
            raise file.error(number, f"there are {len(line.split())} fields instead of {width}")


def _read_snps(file: TextFile, width: int) -> pd.DataFrame:
    columns = SnpColumns()
    for first, chunk in file.chunks():
        # Splitting a whole chunk at once is several times quicker, and right if it is regular.
        cells = file.decode(chunk, first).replace("\n", " \0 ").split()
        numbers: Sequence[int] = range(first, first + chunk.count(b"\n"))
        if cells[width :: width + 1] != ["\0"] * len(numbers):
            records = list(_fields(file, file.lines_of(first, chunk), width))
            numbers, cells = [n for n, _ in records], [c for _, row in records for c in (*row, "")]
        fields = [cells[column :: width + 1] for column in range(width)]
        places = positions(file, numbers, fields[min(3, width - 1)])
        columns.extend(chrom=fields[0], id=fields[1], pos=places)
        if width == 6:
            columns.extend(counted=fields[4], other=fields[5])
    if (table := columns.table()) is None or table.empty:
        raise InputError(f"{file.path} has no SNPs")
    return snp_table(len(table), table)


def _samples(path: Path, names: list[list[str]]) -> pd.DataFrame:
    """Name individuals by their own ids, or as family_id if those repeat between families."""
    ids = [own for _, own in names]
    return named_samples(path, ids if len(set(ids)) == len(ids) else ["_".join(n) for n in names])
