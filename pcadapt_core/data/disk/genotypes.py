"""Hard calls that are never loaded whole."""

from functools import partial

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.data.disk.records import DiskData
from pcadapt_core.data.disk.runs import CallRun, by_run
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.genotypes import Genotypes


class DiskGenotypes(DiskData[CallRun]):
    kind = Genotypes.kind
    has_calls = True

    def subset(
        self, rows: Rows, workers: Workers | None = None, *, named: bool = True
    ) -> Genotypes:
        calls = np.empty((len(rows), packing.row_bytes(self.n_samples, self.ploidy)), np.uint8)

        def fetch(start: int, stop: int) -> None:
            for run, part, own in by_run([run.n_rows for run in self.runs], rows[start:stop]):
                self.runs[run].fetch(own, self.ploidy, calls[start:stop][part])

        workers = workers or Workers()
        with workers.beside(partial(workers.run, fetch, len(rows), 10 * calls.size)) as fetched:
            snps = self.described(rows, named=named)
        fetched.result()
        return Genotypes(calls, snps, self.samples, self.ploidy, self.source)

    def loaded(self) -> Genotypes:
        return self.subset(np.arange(self.n_snps))
