"""Several inputs with the same individuals, as one."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.disk.records import DiskData
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.assembly import SnpBlocks, common_ploidy
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import is_placed, snp_table
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.remarks import Remarks

# As ANGSD and our own readers name the samples of a file that does not.
_NUMBERED = r"(Ind|pool|pop)?\d+"
_SITES_COMPARED, _LEAST_SHARED = 2000, 20


def join(parts: list[tuple[Path, SnpData]], settings: ReadOptions) -> SnpData:
    """Put the files' SNPs end to end, with the individuals in the order of the first file."""
    path, first = parts[0]
    if len(parts) == 1:
        return first
    ids, aligned = first.samples["id"], list[SnpData]()
    tallies: dict[str, Counter[str]] = {"counts": Counter(), "calls_by_ploidy": Counter()}
    for other, part in parts:
        _check_alike(path, first, other, part)
        if part is not first and ids.str.fullmatch(_NUMBERED).all():
            _check_same_samples(path, first, other, part)
        order = pd.Index(part.samples["id"]).get_indexer(pd.Index(ids))
        aligned.append(part if (order == np.arange(len(ids))).all() else part.take_samples(order))
        for name, tally in tallies.items():
            tally.update(part.source.get(name, {}))
    source = first.source | {name: dict(tally) for name, tally in tallies.items() if tally}
    joined = replace(_end_to_end(path, aligned, settings.memory_gb), source=source)
    for _, part in parts:
        joined = Remarks.of(part.source).added_to(joined)
    return joined


def _end_to_end(path: Path, parts: list[SnpData], memory_gb: float) -> SnpData:
    on_disk = [part for part in parts if isinstance(part, DiskData)]
    if len(on_disk) == len(parts):
        ploidy = common_ploidy(path, (part.ploidy for part in parts))
        n_snps = sum(part.n_snps for part in parts)
        require_memory(parts[0].n_samples, n_snps, ploidy, memory_gb, streamed=True)
        return on_disk[0].joined(on_disk[1:], ploidy)
    first, *others = (part.loaded() for part in parts)
    snps = pd.concat([part.snps for part in (first, *others)])
    if not isinstance(first, Genotypes):
        return first.followed_by(others, snp_table(len(snps), snps))
    blocks = SnpBlocks(path, first.n_samples, memory_gb)
    for part in (first, *others):
        assert isinstance(part, Genotypes)
        blocks.extend(part)
    return blocks.finish(snps, first.samples, {})


def _check_same_samples(path: Path, first: SnpData, other: Path, part: SnpData) -> None:
    """Samples that are only numbered may be others in each file, which then share their sites."""
    starts = [data.snps[["chrom", "pos"]][:_SITES_COMPARED] for data in (first, part)]
    sites = [start[is_placed(start)].astype({"chrom": str}).drop_duplicates() for start in starts]
    shared = sites[0].reset_index().merge(sites[1].reset_index(), on=["chrom", "pos"])
    if len(shared) > max(min(map(len, sites)) / 2, _LEAST_SHARED):
        ours, theirs = (
            data.subset(np.sort(shared[rows].to_numpy())).dosages()
            for data, rows in ((first, "index_x"), (part, "index_y"))
        )
        if (ours != theirs).any(axis=1).mean() > 0.5:
            raise InputError(
                f"{path} and {other} have other data at the same sites, so they seem to hold "
                f"different {first.unit}s under the same numbers. Make one file of them all"
            )


def _check_alike(path: Path, first: SnpData, other: Path, part: SnpData) -> None:
    if part.kind != first.kind:
        raise InputError(
            f"{path} holds {first.kind} but {other} holds {part.kind}; where a format has both, "
            "--field chooses"
        )
    if odd := set(first.samples["id"]) ^ set(part.samples["id"]):
        raise InputError(
            f"{path} and {other} differ in their {first.unit}s: {listing(sorted(odd))}"
        )
    is_stated = "calls_by_ploidy" in part.source.keys() & first.source.keys()
    if part.ploidy != first.ploidy and not is_stated:
        raise InputError(
            f"{path} has ploidy {first.ploidy} but {other} has {part.ploidy}; if that is "
            "because one has no dosage of 2, give --ploidy"
        )
