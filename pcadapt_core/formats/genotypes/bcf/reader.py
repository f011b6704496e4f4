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
from pcadapt_core.formats.genotypes.options import VariantOptions
from pcadapt_core.formats.genotypes.variants import Variants
from pcadapt_core.formats.genotypes.vcf.calls import HALF_MISSING
from pcadapt_core.formats.text import is_cut_bgzf, require_file

_BATCH_CALLS = 1 << 20
# How cyvcf2 marks an unknown allele, and the slots beyond a call's ploidy.
_UNKNOWN, _BEYOND = -1, -2


def read_bcf(path: Path, options: VariantOptions) -> Genotypes:
    if is_cut_bgzf(require_file(path)):
        raise InputError(f"{path} is truncated: bgzip's closing block is missing")
    try:
        reader = cyvcf2.VCF(str(path.absolute()))
    except Exception as error:  # cyvcf2 raises the bare class.
        raise InputError(f"{path} cannot be read as BCF: {error}") from None
    variants, records = Variants(path, reader.samples, options), _records(path, reader)
    while batch := list(itertools.islice(records, _BATCH_CALLS // len(reader.samples) + 1)):
        has_genotypes = np.array(["GT" in record.FORMAT for record in batch])
        variants.add_sites(
            chrom=[record.CHROM for record in batch],
            pos=[record.POS for record in batch],
            id=[record.ID or "." for record in batch],
            ref=[record.REF for record in batch],
            alt=[",".join(record.ALT) or "." for record in batch],
            filters=[record.FILTER or "PASS" for record in batch],
            has_genotypes=has_genotypes,
        )
        # htslib does not tell how far it has read, so memory is checked against what is held.
        variants.add_calls(*_calls(batch, has_genotypes, len(reader.samples)), share_read=1)
    return variants.finish()


def _records(path: Path, reader: Any) -> Iterator[Any]:
    for number in itertools.count(1):
        try:
            yield next(reader)
        except StopIteration:
            return
        except Exception as error:
            raise InputError(f"{path}, record {number}: truncated or damaged ({error})") from None


def _calls(
    batch: list[Any], has_genotypes: NDArray[np.bool_], n_samples: int
) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
    arrays = {row: batch[row].genotype.array()[:, :-1] for row in np.flatnonzero(has_genotypes)}
    slots = max((array.shape[1] for array in arrays.values()), default=1)
    alleles = np.full((slots, len(batch), n_samples), _BEYOND, np.int16)
    for row, array in arrays.items():
        alleles[: array.shape[1], row] = array.T
    known = (alleles >= 0).sum(axis=0, dtype=np.int8)
    whole = (known > 0) & (alleles != _UNKNOWN).all(axis=0)
    missing = np.where(known > 0, HALF_MISSING, -1).astype(np.int8)
    return np.where(whole, (alleles > 0).sum(axis=0, dtype=np.int8), missing), known * whole
