"""Tables with two columns of read counts for each pool, as grenedalf writes them."""

import itertools
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.pools import Pools
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS, SnpColumns, named_samples, position
from pcadapt_core.formats.genotypes.options import PoolOptions
from pcadapt_core.formats.genotypes.pooled import PoolRows
from pcadapt_core.formats.genotypes.recognising import COUNT_HEADING
from pcadapt_core.formats.genotypes.table import SNP_HEADINGS
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.text import TextFile

_ROLES = SNP_HEADINGS | {"id": "id", "ref": "other", "alt": "counted"}
_NO_READS = ("", "NA", "NAN", ".")


def read_pool_counts(path: Path, options: PoolOptions) -> Pools:
    file, remarks = TextFile(path), Remarks()
    rows = delimited.rows(file)
    line, header = next(rows)
    header, rows = delimited.without_spare_columns(header, rows)
    pairs = _count_columns(file, line, header)
    samples = named_samples(path, list(pairs))
    samples = with_pool_sizes(samples, file, line, options, remarks, is_named=True)
    places = {_ROLES[h]: at for at, h in enumerate(map(delimited.heading, header)) if h in _ROLES}
    rows = (row for row in rows if row[1][0].lower() != "total")
    pools, snps = PoolRows(path, samples, options.memory_gb), SnpColumns()
    wanted = list(itertools.chain(*pairs.values()))
    while batch := list(itertools.islice(rows, BATCH_CALLS // len(header) + 1)):
        reads = np.array([_reads(file, row, header, wanted) for row in batch])
        pools.add(reads[:, 1::2], reads[:, ::2] + reads[:, 1::2], file.share_read)
        for role, at in places.items():
            cells = [position(file, n, row[at]) if role == "pos" else row[at] for n, row in batch]
            snps.extend(**{role: cells})
    if pools.n_snps == 0:
        raise file.error(line, "there is a header and no counts")
    check_last_cell(file, remarks)
    remarks.note(f"{path.name} was read by its counts of REF and ALT, for {len(pairs)} pools.")
    return remarks.added_to(pools.finish(snps.table(), "reads", options.ploidy))


def _count_columns(file: TextFile, line: int, header: list[str]) -> dict[str, tuple[int, int]]:
    """Return each pool's columns of REF and of ALT. A TOTAL is no pool."""
    found: dict[str, dict[str, int]] = {}
    for at, match in enumerate(map(COUNT_HEADING.fullmatch, header)):
        if not match or match[1].lower() == "total":
            continue
        if found.setdefault(match[1], {}).setdefault(match[2].lower(), at) != at:
            raise file.error(line, f"more than one pool is named {match[1]!r}")
    if not found or any(len(sides) == 1 for sides in found.values()):
        raise file.error(line, "expected NAME.REF_CNT and NAME.ALT_CNT for each pool")
    return {name: (sides["ref"], sides["alt"]) for name, sides in found.items()}


def _reads(file: TextFile, row: Row, header: list[str], wanted: list[int]) -> NDArray[np.float32]:
    line, cells = row
    if len(cells) != len(header):
        raise file.error(line, f"there are {len(cells)} columns instead of {len(header)}")
    counts = ["0" if cells[at].upper() in _NO_READS else cells[at] for at in wanted]
    counts = [count.removesuffix(".0") for count in counts]
    for at, count in zip(wanted, counts, strict=True):
        if not (count.isascii() and count.isdecimal() and len(count) < 10):
            raise file.error(line, f"{count[:20]!r} under {header[at]!r} is not a count of reads")
    return np.array(counts, np.float32)
