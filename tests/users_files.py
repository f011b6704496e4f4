"""The files that the manual's commands take for the user's own."""

import gzip
import shutil
from pathlib import Path

from tests import synthetic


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
    shutil.copytree(Path(__file__).parent / "stored/version_1", "old")
