"""BCF, the binary form of VCF, streamed through htslib.

Only the unpacking has threads. cyvcf2 takes Python's lock for each record, so that threads which
prepare the batches slow it down.
"""

import itertools
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cyvcf2
import numpy as np
import psutil
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.formats.compression import is_cut_bgzf
from pcadapt_core.formats.genotypes import variants
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS, named_samples
from pcadapt_core.formats.genotypes.options import DepthOptions
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.variants import Sites, Variants
from pcadapt_core.formats.text import require_file


def read_bcf(path: Path, options: DepthOptions, spooling: Spooling) -> DiskGenotypes:
    if is_cut_bgzf(require_file(path)):
        raise InputError(f"{path} is truncated: bgzip's closing block is missing")
    return variants.minding_depth(path, partial(_read, path, options, spooling), options)


def _read(path: Path, options: DepthOptions, spooling: Spooling, by_depth: bool) -> DiskGenotypes:
    try:
        reader = cyvcf2.VCF(str(path.absolute()))
        ids = reader.samples
    except Exception:  # cyvcf2 raises the bare class.
        raise InputError(
            f"{path} cannot be read as BCF; it is damaged, or of another format"
        ) from None
    if spooling.workers.threads > 1:
        reader.set_threads(spooling.workers.threads - 1)
    found = Variants(path, named_samples(path, ids), options, spooling)
    records, share_read = _records(path, reader), _share_reader(path)
    while batch := list(itertools.islice(records, BATCH_CALLS // len(ids) + 1)):
        sites = Sites(
            chrom=[record.CHROM for record in batch],
            pos=[record.POS for record in batch],
            id=[record.ID or "." for record in batch],
            ref=[record.REF for record in batch],
            alt=[",".join(record.ALT) or "." for record in batch],
            filters=[record.FILTER or "PASS" for record in batch],
            has_genotypes=np.array(["GT" in record.FORMAT for record in batch]),
        )
        alleles = _alleles(batch, sites.has_genotypes, len(ids))
        unread = _without_reads(batch, len(ids)) if by_depth else None
        # htslib reads ahead, so memory is checked against what is held.
        found.add(found.batch_of_alleles(sites, alleles, unread), share_read=1)
        spooling.tell(share_read())
    return found.finish()


def _share_reader(path: Path) -> Callable[[], float]:
    """htslib does not tell how far it has read, but Linux does. Elsewhere the share stays 0."""
    own = [file for file in psutil.Process().open_files() if file.path == str(path.resolve())]
    if not own or not hasattr(own[0], "position"):
        return lambda: 0
    return lambda: os.lseek(own[0].fd, 0, os.SEEK_CUR) / path.stat().st_size


def _records(path: Path, reader: Any) -> Iterator[Any]:
    for number in itertools.count(1):
        try:
            yield next(reader)
        except StopIteration:
            return
        except Exception:
            raise InputError(f"{path}, record {number}: truncated or damaged") from None


def _alleles(
    batch: list[Any], has_genotypes: NDArray[np.bool_], n_samples: int
) -> NDArray[np.int16]:
    arrays = {row: batch[row].genotype.array()[:, :-1] for row in np.flatnonzero(has_genotypes)}
    slots = max((array.shape[1] for array in arrays.values()), default=1)
    alleles = np.full((slots, len(batch), n_samples), variants.BEYOND, np.int16)
    for row, array in arrays.items():
        alleles[: array.shape[1], row] = array.T
    return alleles


def _without_reads(batch: list[Any], n_samples: int) -> NDArray[np.bool_]:
    """Go by DP, or in a call without it by AD."""
    unread = np.zeros((len(batch), n_samples), bool)
    for row, record in enumerate(batch):
        for key in ("AD", "DP"):
            depths = record.format(key) if key in record.FORMAT else None
            if depths is not None and depths.ndim == 2:
                is_zero = (depths[:, 0] == 0) & (depths <= 0).all(axis=1)
                unread[row] = np.where(depths[:, 0] >= 0, is_zero, unread[row])
    return unread
