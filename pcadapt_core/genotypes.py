"""The genotype container that every reader, simulator and scan shares."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core import packing
from pcadapt_core.errors import InputError

OK = "ok"
UNPLACED_CONTIGS = frozenset({"", ".", "0", "un", "chrun"})
_BLOCK_CALLS = 1 << 22


@dataclass(frozen=True, eq=False, repr=False)
class Genotypes:
    """Packed calls with their SNP and sample tables.

    Attributes
    ----------
    calls
        One row per input record, laid out as `pcadapt_core.packing` describes.
    snps
        One row per input record: `chrom` and `id` (text), `pos` (0 if unknown), `counted` and
        `other` (the alleles; a dosage is a number of `counted` alleles) and `status`, which is
        "ok" or the reason that the record is left out. Records are never dropped.
    samples
        One row per individual: `id` and, where known, `population`, `longitude` and `latitude`.
    ploidy
        The largest possible dosage.
    source
        What was read and how, as JSON values, for the record of a run.
    """

    calls: NDArray[np.uint8]
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int = 2
    source: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        expected = (self.n_snps, packing.row_bytes(self.n_samples, self.ploidy))
        if self.calls.shape != expected:
            raise InputError(f"the calls have shape {self.calls.shape}; the tables need {expected}")

    def __repr__(self) -> str:
        return f"<Genotypes: {self.n_samples} individuals x {self.n_snps} SNPs>"

    @classmethod
    def from_dosages(
        cls,
        dosages: ArrayLike,
        *,
        ploidy: int = 2,
        snps: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
    ) -> Self:
        """Pack an (individuals, SNPs) matrix of allele counts; -1 or NaN is a missing call.

        Columns absent from `snps` and `samples` are filled in: numbered ids, and no positions.
        """
        matrix = np.asarray(dosages)
        if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or matrix.size == 0:
            raise InputError("dosages must be a numeric matrix of individuals by SNPs")
        if ploidy not in range(1, packing.MAX_PLOIDY + 1):
            raise InputError(f"ploidy must be from 1 to {packing.MAX_PLOIDY}, not {ploidy}")
        n_samples, n_snps = matrix.shape
        calls = np.empty((n_snps, packing.row_bytes(n_samples, ploidy)), np.uint8)
        for block in block_slices(n_snps, n_samples):
            calls[block] = packing.pack(_checked(matrix[:, block].T, ploidy, block.start), ploidy)
        return cls(calls, snp_table(n_snps, snps), sample_table(n_samples, samples), ploidy)

    @property
    def n_snps(self) -> int:
        return len(self.snps)

    @property
    def n_samples(self) -> int:
        return len(self.samples)

    @property
    def tested(self) -> NDArray[np.intp]:
        """The rows whose status is "ok"."""
        return np.flatnonzero(self.snps["status"] == OK)

    @property
    def placed(self) -> NDArray[np.bool_]:
        """Whether each record has a contig and a position on it."""
        return is_placed(self.snps)

    def dosages(self, rows: NDArray[np.intp] | slice = slice(None)) -> NDArray[np.int8]:
        """Unpack records as a (SNPs, individuals) matrix, -1 where missing."""
        return packing.unpack(self.calls[rows], self.n_samples, self.ploidy)

    def blocks(self, rows: NDArray[np.intp]) -> Iterator[tuple[slice, NDArray[np.int8]]]:
        """Unpack `rows` a few megabytes at a time; yield each slice of `rows` with its dosages."""
        for block in block_slices(len(rows), self.n_samples):
            yield block, self.dosages(rows[block])

    def exclude(self, where: NDArray[np.bool_], reason: str) -> Self:
        """Give the status `reason` to the records in `where` that are still "ok"."""
        status = self.snps["status"].astype("category")
        if reason not in status.cat.categories:
            status = status.cat.add_categories([reason])
        return replace(
            self, snps=self.snps.assign(status=status.mask(where & (status == OK), reason))
        )

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        """Return the individuals at the indices `keep`, in that order."""
        calls = np.empty((self.n_snps, packing.row_bytes(len(keep), self.ploidy)), np.uint8)
        for block in block_slices(self.n_snps, self.n_samples):
            calls[block] = packing.pack(self.dosages(block)[:, keep], self.ploidy)
        return replace(self, calls=calls, samples=self.samples.iloc[keep].reset_index(drop=True))


def is_placed(snps: pd.DataFrame) -> NDArray[np.bool_]:
    """Whether each row of a table with `chrom` and `pos` has a contig and a position on it."""
    codes, contigs = pd.factorize(snps["chrom"])
    named = np.array([contig.lower() not in UNPLACED_CONTIGS for contig in contigs], bool)
    return named[codes] & (snps["pos"].to_numpy() > 0)


def block_slices(n_snps: int, n_samples: int) -> Iterator[slice]:
    """Split SNPs into runs that are small once unpacked."""
    step = max(1, _BLOCK_CALLS // max(1, n_samples))
    return (slice(start, min(start + step, n_snps)) for start in range(0, n_snps, step))


def snp_table(n_snps: int, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """Complete the `known` columns of a SNP table, and give each its type."""
    table = _with_ids(n_snps, known, "snp")
    defaults: dict[str, Any] = {"chrom": "0", "pos": 0, "counted": ".", "other": ".", "status": OK}
    table = table.assign(**{name: value for name, value in defaults.items() if name not in table})
    for name in ("chrom", "counted", "other", "status"):
        if not isinstance(table[name].dtype, pd.CategoricalDtype):
            table[name] = table[name].astype(str).astype("category")
    return table[["chrom", "pos", "id", "counted", "other", "status"]].astype({"pos": np.int64})


def sample_table(n_samples: int, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """Complete the `known` columns of a sample table."""
    table = _with_ids(n_samples, known, "sample")
    return table[["id", *table.columns.drop("id")]]


def _with_ids(size: int, known: pd.DataFrame | None, kind: str) -> pd.DataFrame:
    table = pd.DataFrame(index=range(size)) if known is None else known.reset_index(drop=True)
    if len(table) != size:
        raise InputError(f"the {kind} table has {len(table)} rows, but the calls have {size}")
    if "id" in table:
        return table.assign(id=table["id"].astype(str))
    return table.assign(id=[f"{kind}{number}" for number in range(1, size + 1)])


def _checked(block: NDArray[Any], ploidy: int, first_snp: int) -> NDArray[np.int8]:
    values = np.where(np.isnan(block), -1, block) if block.dtype.kind == "f" else block
    bad = (values < -1) | (values > ploidy)
    if values.dtype.kind == "f":
        bad |= values != np.round(values)
    if bad.any():
        snp, sample = np.argwhere(bad)[0]
        raise InputError(
            f"individual {sample + 1} has the dosage {block[snp, sample]} at SNP "
            f"{first_snp + snp + 1}; expected a whole number from 0 to {ploidy}, or -1 or NaN "
            "for a missing call"
        )
    return values.astype(np.int8)
