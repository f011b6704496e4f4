"""Where a reader puts dosages, likelihoods or pools, batch by batch."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.disk.cells import DiskCells
from pcadapt_core.data.disk.files import Store
from pcadapt_core.data.disk.runs import CellRun
from pcadapt_core.data.disk.spool import SnpBatch, Spool
from pcadapt_core.data.growing import require_room


class CellSpool:
    """The records of the input `path`, on their way to becoming data of this `kind`."""

    def __init__(
        self,
        kind: type[DiskCells],
        path: Path,
        samples: pd.DataFrame,
        store: Store,
        memory_gb: float,
    ) -> None:
        self._kind, self._store, self._memory_gb = kind, store, memory_gb
        self._snps, self._runs = Spool(path, samples, store, memory_gb), list[CellRun]()

    @property
    def n_snps(self) -> int:
        return self._snps.n_snps

    def add(self, snps: SnpBatch, cells: NDArray[Any], share_read: float) -> None:
        """Add (SNPs, samples) cells that end `share_read` of the way through the input."""
        if not self._store.on_disk:
            expected = round((self.n_snps + len(cells)) / max(share_read, 1e-9))
            require_room(cells.shape[1], expected, self._kind.bytes_if_loaded, self._memory_gb)
        self._snps.add(snps, None, share_read)
        data = np.ascontiguousarray(cells, self._kind.dtype).view(np.uint8)
        self._runs.append(CellRun(self._store, self._store.append(data), *cells.shape))

    def finish(self, ploidy: int | None) -> DiskCells:
        return self._kind(tuple(self._runs), *self._snps.described(), ploidy or 2)
