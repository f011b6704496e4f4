"""What VCF and BCF share: the treatment of ploidy, multi-allelic sites and FILTER."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.packed.assembly import SnpBlocks, common_ploidy
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.genotypes.collect import (
    SnpColumns,
    named_samples,
)
from pcadapt_core.formats.genotypes.options import VariantOptions
from pcadapt_core.formats.genotypes.vcf.calls import HALF_MISSING


class Variants:
    """Variant records, a batch at a time. Dosages count the alleles other than REF."""

    def __init__(self, path: Path, ids: Sequence[str], options: VariantOptions) -> None:
        self._path, self._options, self._samples = path, options, named_samples(path, ids)
        self._blocks, self._columns = SnpBlocks(path, len(ids), options.memory_gb), SnpColumns()
        self._counts: Counter[str] = Counter()
        self._ploidies: Counter[str] = Counter()

    def add_sites(
        self,
        *,
        chrom: Sequence[str],
        pos: Sequence[int],
        id: Sequence[str],
        ref: Sequence[str],
        alt: Sequence[str],
        filters: Sequence[str],
        has_genotypes: NDArray[np.bool_],
    ) -> None:
        many = np.array(["," in alleles for alleles in alt])
        failed = np.array([mark not in ("PASS", ".", "pass") for mark in filters])
        self._counts.update(multiallelic_sites=int(many.sum()), sites_not_pass=int(failed.sum()))
        reasons = {
            "no_genotypes": ~has_genotypes,
            "failed_filter": failed & self._options.pass_only,
            "multiallelic": many & (self._options.multiallelic == "skip"),
        }
        status = np.select(list(reasons.values()), list(reasons), OK).tolist()
        self._columns.extend(chrom=chrom, pos=pos, id=id, counted=alt, other=ref, status=status)

    def add_calls(
        self, dosages: NDArray[np.int8], ploidies: NDArray[np.int8], share_read: float
    ) -> None:
        """Add (SNPs, individuals) calls; a missing one has a negative dosage and the ploidy 0."""
        self._counts["half_missing_calls"] += int(np.count_nonzero(dosages == HALF_MISSING))
        seen = {k: int(np.count_nonzero(ploidies == k)) for k in range(1, ploidies.max() + 1)}
        seen = {k: count for k, count in seen.items() if count}
        self._ploidies.update({str(k): count for k, count in seen.items()})
        ploidy = common_ploidy(self._path, seen)
        if len(seen) > 1:
            dosages = (dosages * (ploidy // np.maximum(ploidies, 1))).astype(np.int8)
        self._blocks.add(dosages, ploidy, share_read)

    def finish(self) -> Genotypes:
        source = {"counts": dict(self._counts), "calls_by_ploidy": dict(self._ploidies)}
        return self._blocks.finish(self._columns.table(), self._samples, source)
