import json
from pathlib import Path

import pytest

from pcadapt_core.cli import main
from tests.releases.v1_0.conftest import starts_with

SNP = "record chrom pos id status score"
STRUCTURE = {"K": "auto", "ld_thin": False}
METHODS = {
    "factor": (
        "log10_bf posterior factor qvalue",
        STRUCTURE
        | {"steps": 400, "burnin": 200, "beta": 1, "scale": False, "chains": 1}
        | {"bayes_factor": "posterior"},
        "K snps_fitted pi sigma2 mse c2 rho2 converged rhat ess",
    ),
    "stabilized": (
        "neg_log10_p qvalue factor",
        STRUCTURE,
        "K snps_fitted variance_explained inflation",
    ),
    "mahalanobis": (
        "neg_log10_p qvalue factor",
        STRUCTURE | {"min_maf": 0.05},
        "K snps_fitted variance_explained inflation",
    ),
    "fst": ("fst", {}, "fst populations"),
    "fmodel": ("log10_bf posterior qvalue alpha fst", {"prior_odds": 10}, "population_fst"),
    "bayescan": (
        "log10_bf posterior qvalue alpha fst",
        {"prior_odds": 10, "bayescan_pilots": 20, "bayescan_pilot_length": 5000}
        | {"bayescan_burnin": 50_000, "bayescan_samples": 5000, "bayescan_thinning": 10},
        "",
    ),
}
READING = """genotypes.vcf.gz --format vcf --pops samples.tsv --pop-column population
    --coords samples.tsv --multiallelic merge --memory-gb 4 --keep keep.txt --remove remove.txt
    --contigs chr1,chr2 --max-missing 0.5 --max-sample-missing 0.5 --pass-only --min-maf 0.01"""
ANNOTATING = """--genes genes.txt --gene-sets sets.gmt --gwas gwas.tsv --flank 10 --min-genes 1
    --max-genes 5 --permutations 100 --count genes"""


def run(command):
    assert main(command.split()) == 0


def record():
    return json.loads(Path("out/run.json").read_text())


@pytest.mark.parametrize("method", METHODS)
def test_each_methods_columns_defaults_and_estimates(inputs, method):
    columns, defaults, estimates = METHODS[method]
    program = "--bayescan-path ./bayescan" if method == "bayescan" else ""
    run(f"scan genotypes.vcf.gz --pops samples.tsv --method {method} {program} --out out")
    assert starts_with("out/snps.tsv", f"{SNP} {columns}")
    assert starts_with("out/outliers.tsv", f"{SNP} {columns}")
    assert ({"seed": 1, "min_maf": 0} | defaults).items() <= record()["parameters"].items()
    assert set(estimates.split()) <= record()["estimates"].keys()


def test_every_flag_of_a_scan_and_every_file_that_it_writes(inputs):
    run(
        f"""scan {READING} {ANNOTATING} --top 9 --seed 3 --threads 1 -K auto --ld-thin --ld-r2 0.3
        --steps 30 --burnin 5 --chains 2 --beta 0.5 --scale --bayes-factor paper --quiet
        --out out"""
    )
    outlier = f"{SNP} {METHODS['factor'][0]} gene distance"
    tables = {
        "factors": "id population longitude latitude factor_1 factor_2",
        "k_curve": "K mse eigenvalue noise_threshold p_value chosen",
        "outliers": outlier,
        "top_per_factor": outlier,
        "enrichment": "factor set description outlier_snps outlier_genes genes_tested observed "
        "expected p_value fdr genes",
        "gwas_overlap": f"{outlier} catalog_id trait pubmed matched_by",
        "gwas_traits": "trait outlier_snps",
    }
    for name, columns in tables.items():
        assert starts_with(f"out/{name}.tsv", columns), name
    lists = [f"outliers.{kind}.txt" for kind in ("ids", "ranges", "positions")]
    assert all(Path("out", name).stat().st_size for name in (*lists, "report.html", "tables.xlsx"))
    keys = "format_version version method seed parameters input counts estimates warnings outliers"
    assert {*keys.split(), "files"} <= record().keys()
    assert (record()["method"], record()["input"]["n_samples"]) == ("factor", 58)


def test_the_flags_of_bayescan(inputs):
    run(
        """scan genotypes.vcf.gz --pops samples.tsv --method bayescan --bayescan-path ./bayescan
        --prior-odds 100 --bayescan-pilots 2 --bayescan-pilot-length 3 --bayescan-burnin 4
        --bayescan-samples 5 --bayescan-thinning 6 --exclude-contigs chr2 --no-report --out out"""
    )
    assert record()["parameters"]["bayescan_thinning"] == 6
    assert record()["counts"]["excluded_contig"] == 150


def test_the_flags_of_matrices(inputs):
    Path("a.csv").write_text("x,a,b,c,d\ns1,0,1,4,3\ns2,1,0,2,4\n")
    Path("a.geno").write_text("0143\n1024\n")
    Path("ids").write_text("a\nb\nc\nd\n")
    Path("pops").write_text("a x\nb x\nc y\nd y\n")
    for given in ("a.csv --rows snps", "a.geno --sample-ids ids"):
        run(f"scan {given} --ploidy 4 --pops pops --method fst --no-report --out out")
        assert (record()["input"]["ploidy"], record()["input"]["n_snps"]) == (4, 2)


def test_annotate_and_export(inputs):
    run("scan genotypes.vcf.gz --method stabilized --no-report --out first")
    run(f"annotate first {ANNOTATING} --fdr 0.2 --no-report --quiet --out out")
    assert record()["outliers"]["rule"] == "q < 0.2"
    run(f"export {READING} --quiet --out exported")
    assert starts_with("exported/loci.tsv", "record chrom pos id status locus")
    assert starts_with("exported/populations.tsv", "pop population")
    assert Path("exported/bayescan.txt").read_text().startswith("[loci]=")


def test_exit_codes(inputs, capsys):
    assert main(["scan", "absent.vcf", "--out", "out"]) == 2
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.startswith("pcadapt-core ")
