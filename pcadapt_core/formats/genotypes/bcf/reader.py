"""BCF, streamed through htslib."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cyvcf2
import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes import variants
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS, named_samples
from pcadapt_core.formats.genotypes.options import DepthOptions
from pcadapt_core.formats.genotypes.variants import Sites, Variants
from pcadapt_core.formats.text import is_cut_bgzf, require_file


def read_bcf(path: Path, options: DepthOptions) -> Genotypes:
    if is_cut_bgzf(require_file(path)):
        raise InputError(f"{path} is truncated: bgzip's closing block is missing")
    return variants.minding_depth(path, lambda by_depth: _read(path, options, by_depth), options)


def _read(path: Path, options: DepthOptions, by_depth: bool) -> Genotypes:
    try:
        reader = cyvcf2.VCF(str(path.absolute()))
        ids = reader.samples
    except Exception as error:  # cyvcf2 raises the bare class.
        raise InputError(f"{path} cannot be read as BCF: {error}") from None
    found, records = Variants(path, named_samples(path, ids), options), _records(path, reader)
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
        dosages, ploidies = variants.calls_from_alleles(alleles, sites.alt)
        if by_depth:
            unread = _without_reads(batch, len(ids))
            found.count("imputed_calls", int((unread & (dosages > 0)).sum()))
            unfounded = unread & (dosages == 0)
            dosages[unfounded], ploidies[unfounded] = variants.NO_READS, 0
        # htslib does not tell how far it has read, so memory is checked against what is held.
        found.add(sites, dosages, ploidies, share_read=1)
    return found.finish()


def _records(path: Path, reader: Any) -> Iterator[Any]:
    for number in itertools.count(1):
        try:
            yield next(reader)
        except StopIteration:
            return
        except Exception as error:
            raise InputError(f"{path}, record {number}: truncated or damaged ({error})") from None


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
    """Go by DP, or in a record without it by AD."""
    unread = np.zeros((len(batch), n_samples), bool)
    for row, record in enumerate(batch):
        keys = record.FORMAT
        if "DP" in keys or "AD" in keys:
            depths = record.format("DP" if "DP" in keys else "AD")
            if depths is not None and depths.ndim == 2:
                unread[row] = (depths[:, 0] == 0) & (depths <= 0).all(axis=1)
    return unread
