"""The centred genotype matrix, which is multiplied without ever being unpacked."""

import copy
from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core import packing
from pcadapt_core.counts import SnpCounts, snp_counts
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.simd.vector import aligned_zeros
from pcadapt_core.structure import lookup
from pcadapt_core.workers import Workers

_POORLY_CALLED = 0.2
_DOSAGE, _ABSENCE = [0, 1, 2, 0], [0, 0, 0, 1]
_PLAIN = {width: np.array([_DOSAGE] * width, np.float32).T.copy() for width in (4, 8)}
_PAIRED = np.array([_DOSAGE] * 4 + [_ABSENCE] * 4, np.float32).T.copy()


class CentredMatrix:
    """Y, individuals by SNPs: dosages less their SNP's mean, and 0 where a call is missing.

    Haploid and diploid dosages are turned to count the minor allele. Formats differ in the allele
    that they count, and this way they all give the very same Y, and so the same scores.

    Parameters
    ----------
    rows
        The records that make the columns of Y; -1 makes a column of zeros.
    scale
        Divide each SNP by its standard deviation under Hardy-Weinberg proportions.
    """

    def __init__(
        self, genotypes: Genotypes, rows: NDArray[np.intp], *, scale: bool, workers: Workers
    ) -> None:
        self.n_samples, self.n_columns, self.workers = genotypes.n_samples, len(rows), workers
        counts = snp_counts(genotypes, rows)
        self.flipped = flipped = _counts_major(genotypes, rows, counts)
        total = np.where(flipped, genotypes.ploidy * counts.called - counts.total, counts.total)
        self.frequencies = total / (genotypes.ploidy * counts.called).clip(1)
        self.called, self.scatter = counts.called, counts.scatter
        self.has_missing = bool((self.called[rows >= 0] < self.n_samples).any())
        self.means = (genotypes.ploidy * self.frequencies).astype(np.float32)
        self._weigh(rows >= 0, scale)

        self._place_values = packing.plane_weights(genotypes.ploidy)
        self._plane_samples = 4 * packing.plane_bytes(self.n_samples)
        n_words = -(-genotypes.calls.shape[1] // lookup.WORD_BYTES)
        self._tiles = np.zeros((n_words, len(rows), lookup.WORD_BYTES), np.uint8)
        opposite = [1, 0, 2, 3] if genotypes.ploidy == 1 else [2, 1, 0, 3]
        self._slots = lookup.slots(paired=self.has_missing)
        recodings = np.array([packing.recoding([0, 1, 2, 3]), packing.recoding(opposite)])
        # Turning a SNP must not change the bits after the last individual.
        last = recodings & packing.last_byte_mask(self.n_samples)
        inputs = (
            genotypes.calls,
            rows,
            self._slots[np.array([recodings, last])],
            flipped.view(np.uint8),
        )
        workers.run(lookup.tile, len(rows), self._tiles.size, *inputs, self._tiles)

    def release(self) -> None:
        """Free the calls, after the last product."""
        del self._tiles

    def _shape(self, codes: NDArray[np.float32]) -> tuple[object, ...]:
        """Return the `codes`, `slots`, `lanes` and `step` of a kernel."""
        width = codes.shape[1]
        return codes, self._slots, (0,) * width, (0,) * (width if self.has_missing else width // 2)

    def restricted(self, used: NDArray[np.bool_], *, scale: bool) -> Self:
        """Return a view of the same calls in which only the `used` columns are not zero."""
        view = copy.copy(self)
        view._weigh(used, scale)
        return view

    def missingness_warnings(self) -> list[str]:
        """Warn if so many SNPs are shrunk by their zeros that the others would stand out."""
        rates = self.called[self.weights > 0] / self.n_samples
        share = (rates < np.quantile(rates, 0.9) - _POORLY_CALLED).mean()
        warning = (
            f"{share:.0%} of the SNPs have many more missing calls than the rest, which makes the "
            "rest look like outliers. Use --max-missing, or --method stabilized."
        )
        return [warning] * bool(share > 0.1)

    def _weigh(self, used: NDArray[np.bool_], scale: bool) -> None:
        variance = np.where(used & scale, self.means * (1 - self.frequencies), 1)
        self.weights = (used / np.sqrt(variance)).astype(np.float32)
        self.n_snps, self.sum_squares = (
            int(used.sum()),
            float((self.scatter * self.weights**2).sum()),
        )

    def project(
        self, U: NDArray[np.float64], out: NDArray[np.float32] | None = None
    ) -> NDArray[np.float32]:
        """Return U^T Y for an (individuals, K) matrix."""
        out = aligned_zeros(U.shape[1], self.n_columns) if out is None else out
        for group, codes in self._groups(U.shape[1]):
            part = U[:, group]
            columns = np.zeros((len(self._tiles) * lookup.WORD_SAMPLES, codes.shape[1]), np.float32)
            for plane, place_value in self._planes():
                columns[plane, : part.shape[1]] = place_value * part
            if self.has_missing:
                columns[: self.n_samples, 4 : 4 + part.shape[1]] = part
            centring = (part.sum(axis=0).astype(np.float32), self.means, self.weights)
            inputs = (
                self._tiles,
                columns,
                *self._shape(codes),
                *centring,
            )
            self.workers.run(lookup.gather, self.n_columns, self._tiles.size, *inputs, out[group])
        return out

    def combine(self, V: NDArray[np.float32]) -> NDArray[np.float64]:
        """Return Y V^T for a (K, columns) matrix."""
        result = np.empty((self.n_samples, len(V)))
        n_blocks = -(-self.n_columns // lookup.BLOCK)
        for group, codes in self._groups(len(V)):
            size = len(V[group])
            shape = (n_blocks, len(self._tiles) * lookup.WORD_SAMPLES, codes.shape[1])
            blocks, centres = np.empty(shape, np.float32), np.empty((n_blocks, size))
            inputs = (V[group], *self._shape(codes), self.means, self.weights)
            items, work = n_blocks * len(self._tiles), self._tiles.size
            self.workers.run(lookup.scatter, items, work, self._tiles, *inputs, blocks, centres)
            sums = blocks.sum(axis=0, dtype=np.float64)
            result[:, group] = -centres.sum(axis=0)
            for plane, place_value in self._planes():
                result[:, group] += place_value * sums[plane, :size]
            if self.has_missing:
                result[:, group] += sums[: self.n_samples, 4 : 4 + size]
        return result

    def _groups(self, n_vectors: int) -> Iterator[tuple[slice, NDArray[np.float32]]]:
        """Split vectors into the groups that one pass takes, with what each code adds to a lane."""
        size = 4 if self.has_missing else 8
        for first in range(0, n_vectors, size):
            codes = _PAIRED if self.has_missing else _PLAIN[4 if n_vectors - first <= 4 else 8]
            yield slice(first, first + size), codes

    def _planes(self) -> Iterator[tuple[slice, int]]:
        for plane, place_value in enumerate(self._place_values):
            first = plane * self._plane_samples
            yield slice(first, first + self.n_samples), place_value


def _counts_major(
    genotypes: Genotypes, rows: NDArray[np.intp], counts: SnpCounts
) -> NDArray[np.bool_]:
    """At a frequency of one half, the major allele is that of the first homozygote."""
    if genotypes.ploidy > 2:
        return np.zeros(len(rows), bool)
    excess = 2 * counts.total - genotypes.ploidy * counts.called
    ties = np.flatnonzero(excess == 0)
    for block, dosages in genotypes.blocks(rows[ties]):
        first = ((dosages == 0) | (dosages == genotypes.ploidy)).argmax(axis=1)
        excess[ties[block]] = dosages[np.arange(len(first)), first]
    return excess > 0
