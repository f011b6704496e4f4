"""The centred genotype matrix, which is multiplied without ever being unpacked."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native import permute
from pcadapt_core._native.vector import LANES, aligned_zeros
from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Matrix, Rows
from pcadapt_core.data.matrix import CentredMatrix, Countable
from pcadapt_core.data.packed import lookup, packing
from pcadapt_core.data.packed.counting import sum_over_missing
from pcadapt_core.data.packed.permuting import PermutingMatrix
from pcadapt_core.data.packed.sixes import SixesMatrix

# With fewer calls, the factor model spends most of its time elsewhere.
_LARGE = 1 << 26
# With a list of this share of the calls, either form is twice the size of the packed calls.
_MOST_LISTED = 1 / 24
_DOSAGE, _ABSENCE = [0, 1, 2, 0], [0, 0, 0, 1]
_PLAIN = {width: np.array([_DOSAGE] * width, np.float32).T.copy() for width in (4, 8)}
_PAIRED = np.array([_DOSAGE] * 4 + [_ABSENCE] * 4, np.float32).T.copy()


class PackedMatrix(CentredMatrix):
    """Y as the tiles that `lookup` describes."""

    def __init__(
        self,
        genotypes: Countable,
        calls: NDArray[np.uint8],
        rows: Rows,
        *,
        scale: bool,
        workers: Workers,
    ) -> None:
        super().__init__(genotypes, rows, scale=scale, workers=workers)
        self._calls = calls
        self._place_values = packing.plane_weights(genotypes.ploidy)
        self._plane_samples = 4 * packing.plane_bytes(self.n_samples)
        n_words = -(-calls.shape[1] // lookup.WORD_BYTES)
        self._tiles = np.zeros((n_words, len(rows), lookup.WORD_BYTES), np.uint8)
        opposite = [1, 0, 2, 3] if genotypes.ploidy == 1 else [2, 1, 0, 3]
        self._slots = lookup.slots(paired=self.has_missing)
        recodings = np.array([packing.recoding([0, 1, 2, 3]), packing.recoding(opposite)])
        # Turning a SNP must not change the bits after the last individual.
        self._recodings = np.array([recodings, recodings & packing.last_byte_mask(self.n_samples)])
        inputs = (
            calls,
            rows,
            self._slots[self._recodings],
            self.flipped.view(np.uint8),
        )
        workers.run(lookup.tile, len(rows), self._tiles.size, *inputs, self._tiles)

    def for_many_products(self) -> CentredMatrix:
        """Return the quickest form of the same Y. This one may not be multiplied afterwards."""
        n_calls = self.n_columns * self.n_samples
        if n_calls < _LARGE or len(self._place_values) > 1:
            return self
        n_missing = (self.n_samples - self.called[self.rows >= 0]).sum()
        can_permute = permute.is_quick() and self.n_columns % LANES == 0
        if not can_permute and n_missing > _MOST_LISTED * n_calls:
            return self
        self.release()
        form = PermutingMatrix if can_permute else SixesMatrix
        return form(self, self._calls, self._recodings)

    def release(self) -> None:
        del self._tiles

    def _shape(self, codes: NDArray[np.float32]) -> tuple[object, ...]:
        """Return the `codes`, `slots`, `lanes` and `step` of a kernel."""
        width = codes.shape[1]
        return codes, self._slots, (0,) * width, (0,) * (width if self.has_missing else width // 2)

    def sums_over_missing(self, U: Matrix, columns: NDArray[np.intp]) -> tuple[Matrix, Matrix]:
        n_snps, (n, K) = len(columns), U.shape
        sums, products = np.zeros((n_snps, K)), np.zeros((n_snps, K, K))
        inputs = (self._calls, self.rows[columns], np.ascontiguousarray(U), sums, products)
        self.workers.run(sum_over_missing, n_snps, n_snps * n, *inputs)
        return sums, products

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
