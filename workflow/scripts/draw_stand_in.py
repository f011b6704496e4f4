"""Write stand-in genotypes."""

from pathlib import Path

from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.pipeline.script import begin
from pcadapt_core.study.simulate.standin import draw_stand_in, with_sites

spec = begin(snakemake)
genotypes = draw_stand_in(Path(spec["counts"]), Path(spec["snps"]), spec["seed"])
samples = genotypes.samples
if "sites" in spec:
    samples = with_sites(samples, Path(spec["sites"]), spec["aliases"])
write_bed(genotypes, Path(snakemake.output[0]).with_suffix(""))
write_tsv(samples, Path(snakemake.output.samples))
