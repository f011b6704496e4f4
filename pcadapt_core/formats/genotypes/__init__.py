"""The table of formats. It only names each reader, and so loads no numerical library."""

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes import options, recognising
from pcadapt_core.formats.genotypes.description import Format


def _reader(module: str, name: str) -> Late:
    return Late(f"{__name__}.{module}", name)


FORMATS = {
    "vcf": Format(
        title="VCF",
        suffixes=(".vcf",),
        reader=_reader("vcf.reader", "read_vcf"),
        streams=True,
        options=options.VcfOptions,
        recognises=recognising.is_vcf,
    ),
    "bcf": Format(
        title="BCF",
        suffixes=(".bcf",),
        reader=_reader("bcf", "read_bcf"),
        streams=True,
        options=options.DepthOptions,
    ),
    "bed": Format(
        title="PLINK 1 binary",
        suffixes=(".bed", ".bim", ".fam"),
        reader=_reader("plink", "read_bed"),
        streams=True,
        files=recognising.bed_files,
    ),
    "ped": Format(
        title="PLINK 1 text",
        suffixes=(".ped", ".map"),
        reader=_reader("ped", "read_ped"),
        options=options.AlleleOptions,
        files=recognising.ped_files,
    ),
    "raw": Format(
        title="PLINK's allele counts",
        suffixes=(".raw",),
        reader=_reader("raw", "read_raw"),
        recognises=recognising.is_raw,
    ),
    "pgen": Format(
        title="PLINK 2 binary",
        suffixes=(".pgen", ".pvar", ".psam"),
        reader=_reader("pgen", "read_pgen"),
        streams=True,
        options=options.FieldOptions,
        files=recognising.pgen_files,
        may_have_populations=True,
    ),
    "eigenstrat": Format(
        title="EIGENSTRAT",
        suffixes=(".eigenstratgeno", ".snp", ".ind"),
        reader=_reader("eigenstrat", "read_eigenstrat"),
        options=options.BareMatrixOptions,
        files=recognising.eigenstrat_files,
        recognises=recognising.is_eigenstrat,
        may_have_populations=True,
    ),
    "genepop": Format(
        title="Genepop",
        suffixes=(".gen", ".genepop"),
        reader=_reader("genepop", "read_genepop"),
        recognises=recognising.is_genepop,
        may_have_populations=True,
    ),
    "structure": Format(
        title="STRUCTURE",
        suffixes=(".str", ".stru", ".ustr", ".structure", ".structure.tsv", ".strct_in"),
        reader=_reader("structure.reader", "read_structure"),
        options=options.StructureOptions,
        recognises=recognising.is_structure,
        may_have_populations=True,
    ),
    "hapmap": Format(
        title="HapMap",
        suffixes=(".hmp", ".hmp.txt", ".hapmap"),
        reader=_reader("hapmap", "read_hapmap"),
        recognises=recognising.is_hapmap,
    ),
    "dart": Format(
        title="DArT SNP report",
        suffixes=(),
        reader=_reader("dart", "read_dart"),
        recognises=recognising.is_dart,
    ),
    "beagle": Format(
        title="Beagle genotype likelihoods",
        suffixes=(".beagle",),
        reader=_reader("beagle", "read_beagle"),
        streams=True,
        options=options.UnnamedOptions,
        recognises=recognising.is_beagle,
    ),
    "sync": Format(
        title="PoPoolation2 sync",
        suffixes=(".sync",),
        reader=_reader("sync", "read_sync"),
        streams=True,
        options=options.SyncOptions,
        recognises=recognising.is_sync,
        may_have_populations=True,
    ),
    "baypass": Format(
        title="BayPass counts",
        suffixes=(".baypass", ".genobaypass"),
        reader=_reader("baypass", "read_baypass"),
        options=options.BayPassOptions,
        recognises=recognising.is_baypass,
        may_have_populations=True,
    ),
    "bayescan": Format(
        title="BayeScan counts",
        suffixes=(".bayescan",),
        reader=_reader("bayescan_counts", "read_bayescan_counts"),
        options=options.BayeScanCountOptions,
        recognises=recognising.is_bayescan,
        may_have_populations=True,
    ),
    "pool_counts": Format(
        title="table of the pools' read counts",
        suffixes=(),
        reader=_reader("pool_counts", "read_pool_counts"),
        options=options.PoolOptions,
        recognises=recognising.is_pool_counts,
        may_have_populations=True,
    ),
    "frequencies": Format(
        title="allele frequencies of pools",
        suffixes=(".freq",),
        reader=_reader("frequencies", "read_frequencies"),
        options=options.FrequencyOptions,
        recognises=recognising.is_frequencies,
        may_have_populations=True,
    ),
    "geno": Format(
        title="LEA's geno",
        suffixes=(".geno",),
        reader=_reader("matrices", "read_geno"),
        options=options.BareMatrixOptions,
    ),
    "pcadapt": Format(
        title="pcadapt's matrix",
        suffixes=(".pcadapt",),
        reader=_reader("matrices", "read_pcadapt"),
        options=options.BareMatrixOptions,
    ),
    "lfmm": Format(
        title="LEA's lfmm",
        suffixes=(".lfmm",),
        reader=_reader("matrices", "read_lfmm"),
        options=options.BareMatrixOptions,
    ),
    "012": Format(
        title="vcftools' 012 matrix",
        suffixes=(".012",),
        reader=_reader("vcftools", "read_012"),
        options=options.MatrixOptions,
        files=recognising.files_012,
    ),
    "table": Format(
        title="table of allele counts",
        suffixes=(".csv", ".tsv"),
        reader=_reader("table", "read_table"),
        options=options.TableOptions,
        may_have_populations=True,
    ),
}
