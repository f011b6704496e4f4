"""Small data sets with known truth, and writers that owe nothing to the package."""

import numpy as np
import pandas as pd
from bed_reader import to_bed

from pcadapt_core import Genotypes


def structured(seed=0, sizes=(25, 25, 25), n_snps=800, planted=16, fst=0.04, ploidy=2):
    """Balding-Nichols populations; the first `planted` SNPs are nearly fixed in one of them."""
    rng = np.random.default_rng(seed)
    ancestral = rng.uniform(0.15, 0.85, n_snps)
    ancestral[:planted] = 0.15
    theta = 1 / fst - 1
    frequencies = rng.beta(theta * ancestral, theta * (1 - ancestral), (len(sizes), n_snps))
    frequencies[np.arange(planted) % len(sizes), np.arange(planted)] = 0.98
    homes = np.repeat(np.arange(len(sizes)), sizes)
    return rng.binomial(ploidy, frequencies[homes]), homes


def with_gaps(dosages, share, seed=0):
    return np.where(np.random.default_rng(seed).random(dosages.shape) < share, -1, dosages)


def snp_frame(n_snps):
    index = np.arange(n_snps)
    chrom = np.where(index < n_snps // 2, "chr1", "chr2")
    return pd.DataFrame(
        {"chrom": chrom, "pos": 1000 * (index + 1), "id": [f"rs{i}" for i in index]}
    )


def sample_ids(n):
    return [f"ind{i}" for i in range(n)]


def container(dosages, homes=None, *, ploidy=2, placed=False):
    samples = pd.DataFrame({"id": sample_ids(len(dosages))})
    if homes is not None:
        samples["population"] = [f"pop{home}" for home in homes]
    snps = snp_frame(dosages.shape[1]) if placed else None
    return Genotypes.from_dosages(dosages, ploidy=ploidy, snps=snps, samples=samples)


def vcf_text(ids, records):
    """`records` are lines after CHROM's header, with spaces for tabs."""
    header = [
        "##fileformat=VCFv4.2",
        "##contig=<ID=chr1>",
        "##contig=<ID=chr2>",
        '##FILTER=<ID=low,Description="Low">',
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        '##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Depth">',
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *ids]),
    ]
    return "\n".join(header + [record.replace(" ", "\t") for record in records]) + "\n"


def write_vcf(path, dosages, ploidy=2, ids=None, snps=None):
    snps = snp_frame(dosages.shape[1]) if snps is None else snps
    calls = {d: "/".join("0" * (ploidy - d) + "1" * d) for d in range(ploidy + 1)}
    calls[-1] = "/".join("." * ploidy)
    records = [
        f"{snp.chrom} {snp.pos} {snp.id} A G . PASS . GT " + " ".join(calls[d] for d in column)
        for snp, column in zip(snps.itertuples(), dosages.T, strict=True)
    ]
    path.write_text(vcf_text(ids or sample_ids(len(dosages)), records))
    return path


def write_bed(path, dosages):
    snps = snp_frame(dosages.shape[1])
    properties = {"iid": sample_ids(len(dosages)), "sid": snps["id"].tolist()}
    properties |= {"chromosome": snps["chrom"].tolist(), "bp_position": snps["pos"].tolist()}
    to_bed(path, np.where(dosages < 0, np.nan, dosages), properties)
    return path


def write_pops(path, homes):
    rows = zip(sample_ids(len(homes)), homes, strict=True)
    lines = [f"{name}\tpop{home}\t{10 * home}\t{45 + home}" for name, home in rows]
    path.write_text("\n".join(["id\tpopulation\tlongitude\tlatitude", *reversed(lines)]) + "\n")
    return path
