"""PLINK 2's binary file set."""

import os
from array import array
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pgenlib
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.cell_spool import CellSpool
from pcadapt_core.data.disk.cells import DiskDosages
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.genotypes import plink_tables, variants
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS
from pcadapt_core.formats.genotypes.options import FieldOptions
from pcadapt_core.formats.genotypes.pvar import read_pvar
from pcadapt_core.formats.genotypes.recognising import pgen_files
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.variants import Sites, Variants
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.samples import with_own_columns
from pcadapt_core.formats.text import TextFile

_PROBED_RECORDS, _MOST_RECORDS = 5000, 20_000


def read_pgen(path: Path, options: FieldOptions, spooling: Spooling) -> SnpData:
    """Read the dosages if it has any, or else the hard calls. Both count the alleles but REF."""
    if options.field not in (None, "GT", "DS"):
        raise InputError(f"a .pgen file has no {options.field}; --field may be GT or DS")
    pgen, pvar, psam = pgen_files(path)
    samples, own_columns = _read_psam(psam)
    step = min(BATCH_CALLS // len(samples) + 1, _MOST_RECORDS)
    # pgenlib must know every record's number of alleles before it reads the first.
    allele_counts = array("I", [0])
    for sites in read_pvar(pvar, step):
        allele_counts.extend([alt.count(",") + 2 for alt in sites.alt])
    n_snps = len(allele_counts) - 1
    require_memory(len(samples), n_snps, 2, options.memory_gb, streamed=spooling.store.on_disk)
    found = Variants(pgen, samples, options, spooling)
    if n_snps == 0:
        raise InputError(f"{pvar} has no SNPs")
    try:
        with pgenlib.PgenReader(
            os.fsencode(pgen),
            raw_sample_ct=len(samples),
            variant_ct=n_snps,
            allele_idx_offsets=np.cumsum(allele_counts, dtype=np.uintp),
        ) as reader:
            is_plain = np.asarray(allele_counts)[1:] == 2
            if options.field == "DS" or (
                options.field is None and _has_fractions(reader, is_plain, len(samples))
            ):
                spool = CellSpool(DiskDosages, pgen, samples, spooling.store, options.memory_gb)
                _read_dosages(reader, spool, read_pvar(pvar, step), len(samples), options)
                note = (
                    f"The dosages of {pgen.name} were read; --field GT would read its hard calls."
                )
                dosages = Remarks([note]).added_to(spool.finish(2))
                return with_own_columns(dosages, psam, own_columns)
            decoded, done = _decoded(reader, read_pvar(pvar, step), len(samples), options), 0
            for batch in spooling.workers.map(lambda parts: found.batch(*parts), decoded):
                found.add(batch, share_read=1)
                done += len(batch.snps.pos)
                spooling.tell(done / n_snps)
    except RuntimeError:
        raise InputError(
            f"{pgen} is damaged, or does not belong with the {n_snps:,} records of {pvar.name} and "
            f"the {len(samples):,} individuals of {psam.name}"
        ) from None
    return with_own_columns(found.finish(), psam, own_columns)


def _has_fractions(reader: Any, is_plain: NDArray[np.bool_], n_samples: int) -> bool:
    """Look at records with two alleles, spread over the file."""
    rows, values = np.flatnonzero(is_plain), np.empty(n_samples, np.float32)
    for row in rows[:: len(rows) // _PROBED_RECORDS + 1]:
        reader.read_dosages(row, values)
        if (values % 1 != 0).any():
            return True
    return False


def _read_dosages(
    reader: Any, spool: CellSpool, batches: Iterator[Sites], n_samples: int, options: FieldOptions
) -> None:
    for sites in batches:
        statuses = variants.biallelic_statuses(sites, options)
        values = np.full((len(statuses), n_samples), -1, np.float32)
        for row, alt in enumerate(sites.alt):
            if "," not in alt:
                reader.read_dosages(spool.n_snps + row, values[row])
            elif statuses[row] == OK:
                statuses[row] = "multiallelic"
        spool.add(sites.described(statuses, sites.alt, sites.ref), np.maximum(values, -1), 1)


def _decoded(
    reader: Any, batches: Iterator[Sites], n_samples: int, options: FieldOptions
) -> Iterator[tuple[Any, ...]]:
    """Yield what `Variants.batch` takes. pgenlib's reader serves one thread only."""
    start = 0
    for sites in batches:
        yield sites, *_calls(reader, start, sites, n_samples, options)
        start += len(sites.alt)


def _calls(
    reader: Any, start: int, sites: Sites, n_samples: int, options: FieldOptions
) -> tuple[NDArray[np.int8], NDArray[np.int8], NDArray[np.intp]]:
    dosages = np.empty((len(sites.alt), n_samples), np.int8)
    reader.read_range(start, start + len(dosages), dosages)
    dosages.clip(variants.MISSING, 2, out=dosages)
    pairs, main = np.empty(2 * n_samples, np.int32), np.zeros(len(dosages), np.intp)
    for row, alt in enumerate(sites.alt):
        if "," in alt or "*" in alt or "<" in alt or alt == ".":
            reader.read_alleles(start + row, pairs)
            alleles = np.maximum(pairs, variants.UNKNOWN).astype(np.int16).reshape(-1, 2).T
            (dosages[row],), _, (main[row],) = variants.calls_from_alleles(
                alleles[:, None], [alt], options
            )
    return dosages, (dosages >= 0) * np.int8(2), main


def _read_psam(path: Path) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """Return the individuals, and the further columns by their headings."""
    file = TextFile(path)
    lines = file.lines()
    for _, line in lines:
        if line.startswith(("#FID", "#IID")):
            break
        if not line.startswith("#"):
            return plink_tables.read_fam(path), {}
    else:
        raise InputError(f"{path} has no individuals")
    header = line[1:].split()
    rows = [fields for _, fields in plink_tables.fields_of(file, lines, len(header))]
    columns = {name: [row[index] for row in rows] for index, name in enumerate(header)}
    if "IID" not in columns:
        raise InputError(f"{path} has no column IID")
    pairs = list(zip(columns.pop("FID", ["0"] * len(rows)), columns.pop("IID"), strict=True))
    # Several samples of one individual differ in SID.
    counts, sample_ids = Counter(pairs), columns.pop("SID", [""] * len(rows))
    names = [
        [family, f"{own}_{sample}" if sample and counts[family, own] > 1 else own]
        for (family, own), sample in zip(pairs, sample_ids, strict=True)
    ]
    return plink_tables.pedigree_samples(path, names), columns
