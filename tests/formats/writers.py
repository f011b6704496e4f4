"""Known genotypes in every format, written from the formats' specifications.

Each writer takes a path and (individuals, SNPs) counts of G, against A, with -1 where missing.
"""

import gzip

import cyvcf2
import numpy as np
import pandas as pd
import pgenlib

from tests import synthetic


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def to_bcf(vcf):
    source = cyvcf2.VCF(str(vcf))
    writer = cyvcf2.Writer(str(vcf.with_suffix(".bcf")), source, mode="wb")
    for record in source:
        writer.write_record(record)
    writer.close()
    return vcf.with_suffix(".bcf")


def bgzipped(data, size=30_000):
    """Gzip members that state their own size, and an empty one to end with."""
    blocks = []
    for start in [*range(0, len(data), size), len(data)]:
        member = gzip.compress(data[start : start + size], 1)
        header = b"\x1f\x8b\x08\x04" + bytes(6) + b"\x06\x00BC\x02\x00"
        blocks.append(header + (len(member) + 7).to_bytes(2, "little") + member[10:])
    return b"".join(blocks)


def homes(n):
    return [f"pop{1 + 3 * i // n}" for i in range(n)]


def _spelt(dosages, *codes):
    """`codes` are those of 0, 1, 2 and a missing call."""
    return np.array(codes)[dosages]


def _named(dosages):
    ids = synthetic.sample_ids(len(dosages))
    return ids, synthetic.snp_frame(dosages.shape[1])


def _bcf(path, dosages):
    to_bcf(synthetic.write_vcf(path.with_suffix(".vcf"), dosages))


def _ped(path, dosages, codes=("A A", "G A", "G G", "0 0")):
    ids, snps = _named(dosages)
    rows = zip(ids, _spelt(dosages, *codes), strict=True)
    path.write_text(lines([0, name, 0, 0, 0, -9, *row] for name, row in rows))
    path.with_suffix(".map").write_text(lines((s.chrom, s.id, 0, s.pos) for s in snps.itertuples()))


def _raw(path, dosages):
    ids, snps = _named(dosages)
    header = ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE", *(snps["id"] + "_G")]
    rows = zip(ids, _spelt(dosages, "0", "1", "2", "NA"), strict=True)
    path.write_text(lines([header, *([0, name, 0, 0, 0, -9, *row] for name, row in rows)]))


def write_pgen(path, dosages, snps=None):
    ids, numbered = _named(dosages)
    snps = numbered if snps is None else snps
    with pgenlib.PgenWriter(
        bytes(path), len(ids), variant_ct=len(snps), nonref_flags=False
    ) as file:
        file.append_biallelic_batch(np.where(dosages < 0, -9, dosages).T.astype(np.int8, order="C"))
    records = [(s.chrom, s.pos, s.id, "A", "G") for s in snps.itertuples()]
    path.with_suffix(".pvar").write_text(
        "##fileformat=PVARv1.0\n" + lines([("#CHROM", "POS", "ID", "REF", "ALT"), *records], "\t")
    )
    people = [("#IID", "Population"), *zip(ids, homes(len(ids)), strict=True)]
    path.with_suffix(".psam").write_text(lines(people, "\t"))


def _vcftools(path, dosages):
    ids, snps = _named(dosages)
    path.write_text(lines(([i, *row] for i, row in enumerate(dosages)), "\t"))
    path.with_suffix(".012.indv").write_text(lines(zip(ids)))
    path.with_suffix(".012.pos").write_text(lines(snps[["chrom", "pos"]].to_numpy(), "\t"))


def _frame(dosages):
    ids, snps = _named(dosages)
    return pd.DataFrame(dosages, ids, snps["id"]).replace(-1, np.nan)


def _snp_table(path, dosages):
    index = pd.MultiIndex.from_frame(_named(dosages)[1])
    _frame(dosages).T.set_index(index).to_csv(path, sep="\t", na_rep="NA")


def _bare(path, dosages, separator):
    path.write_text(lines(_spelt(dosages, "0", "1", "2", "9"), separator))


def _eigenstrat(path, dosages):
    """It counts the reference allele, which is the first."""
    ids, snps = _named(dosages)
    path.write_text(lines(_spelt(dosages.T, "2", "1", "0", "9"), ""))
    records = (("  ", s.id, s.chrom, 0.0, s.pos, "A", "G") for s in snps.itertuples())
    path.with_suffix(".snp").write_text(lines(records))
    people = zip(ids, "U" * len(ids), homes(len(ids)), strict=True)
    path.with_suffix(".ind").write_text(lines(people))


def _genepop(path, dosages, codes=("001001", "003001", "003003", "000000"), between="\n"):
    ids, snps = _named(dosages)
    text, last = "A title, with a comma\n" + between.join(snps["id"]) + "\n", None
    for name, home, row in zip(ids, homes(len(ids)), _spelt(dosages, *codes), strict=True):
        if home != last:
            text, last = text + "Pop\n", home
        half = len(row) // 2
        text += f"{name} ,  {' '.join(row[:half])}{between.strip(',')}{' '.join(row[half:])}\n"
    path.write_text(text)


def _structure(path, dosages):
    """As Stacks writes it, less its comment: two rows, and 0 where missing."""
    ids, snps = _named(dosages)
    copies = _spelt(dosages, 1, 1, 3, 0), _spelt(dosages, 1, 3, 3, 0)
    rows = [["", "", *snps["id"]]]
    for index, (name, home) in enumerate(zip(ids, homes(len(ids)), strict=True)):
        rows += [[name, home, *copy[index]] for copy in copies]
    path.write_text(lines(rows, "\t"))


def _structure_in_one_row(path, dosages):
    """With a row of distances as from PLINK, but with alleles from 0 and -9 where missing."""
    ids, snps = _named(dosages)
    calls = _spelt(dosages, "0 0", "0 2", "2 2", "-9 -9")
    rows = ([name, home, *row] for name, home, row in zip(ids, homes(len(ids)), calls, strict=True))
    path.write_text(lines([snps["id"], [-1] * len(snps), *rows]))


def _hapmap(path, dosages, codes=("AA", "AG", "GG", "NN")):
    ids, snps = _named(dosages)
    header = "rs# alleles chrom pos strand assembly# center protLSID assayLSID panelLSID QCcode"
    records = zip(snps.itertuples(), _spelt(dosages.T, *codes), strict=True)
    rows = ([s.id, "A/G", s.chrom, s.pos, "+", *["NA"] * 6, *row] for s, row in records)
    path.write_text(lines([[*header.split(), *ids], *rows], "\t"))


def _dart(path, dosages, *row_codes):
    ids, snps = _named(dosages)
    rows = [["*"] * 5 + ["plate"] * len(ids)]
    rows.append(["AlleleID", "SNP", "Chrom_v1", "ChromPosSnp_v1", "RepAvg", *ids])
    changes = ["", "5:A>G"][-len(row_codes) :]
    for snp, calls in zip(snps.itertuples(), dosages.T, strict=True):
        for change, codes in zip(changes, row_codes, strict=True):
            rows.append([snp.id, change, snp.chrom, snp.pos, 1, *_spelt(calls, *codes)])
    path.write_text(lines(rows, ","))


WRITERS = {
    "a.vcf": synthetic.write_vcf,
    "a.bcf": _bcf,
    "a.bed": synthetic.write_bed,
    "a.ped": _ped,
    "compound.ped": lambda path, dosages: _ped(path, dosages, ("AA", "GA", "GG", "00")),
    "a.raw": _raw,
    "a.pgen": write_pgen,
    "a.012": _vcftools,
    "snps.tsv": _snp_table,
    "samples.csv": lambda path, dosages: _frame(dosages).to_csv(path, index_label="sample"),
    "a.geno": lambda path, dosages: _bare(path, dosages.T, ""),
    "a.pcadapt": lambda path, dosages: _bare(path, dosages.T, " "),
    "a.lfmm": lambda path, dosages: _bare(path, dosages, " "),
    "eigenstrat.geno": _eigenstrat,
    "a.gen": _genepop,
    "genepop.txt": lambda path, d: _genepop(path, d, ("0101", "0102", "0202", "0000"), ", "),
    "a.str": _structure,
    "one_row.stru": _structure_in_one_row,
    "a.hmp.txt": _hapmap,
    "iupac.txt": lambda path, dosages: _hapmap(path, dosages, "ARGN"),
    "dart_one.csv": lambda path, dosages: _dart(path, dosages, "021-"),
    "dart_two.csv": lambda path, dosages: _dart(path, dosages, "110-", "011-"),
}
BINARY_SUFFIXES = (".bcf", ".bed", ".pgen")


def write(name, folder, dosages):
    WRITERS[name](folder / name, dosages)
    return folder / name
