"""The files that the manual's commands take for the user's own."""

import gzip
import shutil
from pathlib import Path

import numpy as np

from tests import sequenced, synthetic


def write_users_files():
    """Write them to the current folder."""
    dosages, homes = synthetic.structured()
    snps = synthetic.snp_frame(dosages.shape[1])
    parts = {"my": snps.index, **snps.groupby("chrom").groups}
    for name, rows in parts.items():
        plain = synthetic.write_vcf(Path("a"), dosages[:, rows], snps=snps.loc[rows])
        Path(f"{name}.vcf.gz").write_bytes(gzip.compress(plain.read_bytes()))
    synthetic.write_pops(Path("samples.tsv"), homes)
    gene = '1\ts\tgene\t{0}001\t{0}900\t.\t+\t.\tgene_id "G{0}";\n'
    Path("genes.gtf").write_text("".join(gene.format(10 * i + 1) for i in range(40)))
    Path("go.gmt").write_text("set\t\t" + "\t".join(f"G{10 * i + 1}" for i in range(12)) + "\n")
    reads = sequenced.pooled(dosages, homes, depth=60)
    sequenced.write_sync(Path("pools.sync"), *reads)
    counts = np.array([dosages[homes == home].sum(axis=0) for home in np.unique(homes)])
    sequenced.write_baypass(Path("counts.baypass"), counts, np.full_like(counts, 50))
    plain = sequenced.write_beagle(Path("a"), sequenced.likelihoods_of(dosages, depth=3))
    Path("low.beagle.gz").write_bytes(gzip.compress(plain.read_bytes()))
    Path("ids.txt").write_text("\n".join(synthetic.sample_ids(len(homes))) + "\n")
    shutil.copytree(Path(__file__).parent / "stored/version_1", "old")
