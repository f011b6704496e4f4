"""A batch from any VCF data lines, by the compiled reader, or else the fault that it found."""

import numpy as np

from pcadapt_core.formats.genotypes.collect import positions
from pcadapt_core.formats.genotypes.variants import Batch, Sites, Variants
from pcadapt_core.formats.genotypes.vcf import FIXED_COLUMNS
from pcadapt_core.formats.genotypes.vcf import calls as vcf_calls
from pcadapt_core.formats.text import TextFile


def batch(
    file: TextFile, first: int, chunk: bytes, ids: list[str], variants: Variants, by_depth: bool
) -> Batch | None:
    # A sound record has a tab per column, which bounds their number; a faulty one ends the reading.
    most = len(chunk) // (len(ids) + FIXED_COLUMNS) + 1
    sites, lines = np.empty(len(chunk), np.uint8), np.empty(most, np.intp)
    has_genotypes, calls = np.empty(most, bool), np.empty((2, most, len(ids)), np.int8)
    text, main = np.frombuffer(chunk, np.uint8), np.empty(most, np.intp)
    count, used, imputed, fault, sample = vcf_calls.read_lines(
        text, by_depth, variants.drops_rare, sites, lines, has_genotypes, main, *calls
    )
    if fault:
        record = chunk.split(b"\n")[lines[count]].decode(errors="replace").split("\t")
        raise file.error(first + int(lines[count]), _describe(fault, record, ids, sample))
    if count == 0:
        return None
    numbers = (first + lines[:count]).tolist()
    try:
        fields = sites[: used - 1].tobytes().decode().split("\t")
    except UnicodeDecodeError:
        file.decode(chunk, first)
        raise
    chrom, texts, names, ref, alt, _, filters = (
        fields[column :: vcf_calls.SITE_FIELDS] for column in range(vcf_calls.SITE_FIELDS)
    )
    places = positions(file, numbers, texts)
    found = Sites(chrom, places, names, ref, alt, filters, has_genotypes[:count])
    return variants.batch(found, calls[0, :count], calls[1, :count], main[:count], imputed)


def _describe(fault: int, record: list[str], ids: list[str], sample: int) -> str:
    if fault in (vcf_calls.TOO_FEW_COLUMNS, vcf_calls.TOO_MANY_COLUMNS):
        if record[0].startswith("#"):
            return (
                "a header line stands among the data; give the files separately instead of joined"
            )
        problem = f"there are {len(record)} columns, but the header has {FIXED_COLUMNS + len(ids)}"
        if fault == vcf_calls.TOO_FEW_COLUMNS:
            problem += "; is the file truncated?"
        return problem
    call = f"the call {record[FIXED_COLUMNS + sample][:40]!r} of {ids[sample]!r}"
    if fault == vcf_calls.UNKNOWN_ALLELE:
        return f"{call} names an allele that ALT ({record[4]}) does not list"
    return f"{call} is not a genotype such as 0/1, 1|1 or ./."
