"""The command line's grammar. An option that is not given keeps the library's default."""

import argparse
from typing import Any

from pcadapt_core.version import __version__

Flags = dict[str, dict[str, Any]]


def _number_of_factors(text: str) -> int | str:
    if text.lower() != "auto" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number or 'auto', not {text!r}")
    return int(text) if text.isdecimal() else "auto"


def _flag(help: str, metavar: str | None = None, type: Any = str, **more: Any) -> dict[str, Any]:
    shape = {"metavar": metavar, "type": type} if metavar else {"action": "store_true"}
    return {"help": help, **shape, **more}


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


INPUT: Flags = {
    "pops": _flag("table of each individual's id and population", "FILE"),
    "pop_column": _flag("the heading of the population column", "NAME"),
    "coords": _flag("table of longitude and latitude, by individual or population", "FILE"),
    "format": _flag(
        "vcf, bcf, bed, ped, geno, pcadapt, lfmm, 012 or table (default: by suffix)",
        "NAME",
        str.lower,
    ),
    "ploidy": _flag("for matrices (default: 2, or 1 if no dosage exceeds 1)", "N", int),
    "rows": _flag(
        "what a table's rows are (default: by its first heading)", "snps|samples", str.lower
    ),
    "sample_ids": _flag(
        "one id per line, for .geno, .pcadapt and .lfmm (default: 1, 2, ...)", "FILE"
    ),
    "multiallelic": _flag(
        "skip such sites (default), or merge their ALT alleles", "skip|merge", str.lower
    ),
    "memory_gb": _flag("refuse a job that needs more (default: the free memory)", "GB", float),
}
FILTERS: Flags = {
    "keep": _flag("use only the individuals listed", "FILE"),
    "remove": _flag("leave out the individuals listed", "FILE"),
    "contigs": _flag("test only these contigs", "A,B", _names, action="extend"),
    "exclude_contigs": _flag("do not test these contigs", "A,B", _names, action="extend"),
    "max_missing": _flag("do not test SNPs with a larger share of missing calls", "SHARE", float),
    "max_sample_missing": _flag("leave out individuals with a larger share", "SHARE", float),
    "pass_only": _flag("do not test VCF or BCF records that failed a FILTER"),
}
MIN_MAF: Flags = {
    "min_maf": _flag(
        "do not test rarer alleles (default: 0; 0.05 for mahalanobis)", "SHARE", float
    ),
}
SCAN: Flags = {
    "seed": _flag("all randomness descends from it (default: 1)", "N", int),
    "threads": _flag("results do not depend on it (default: all cores)", "N", int),
}
STRUCTURE: Flags = {
    "K": _flag("the number of factors (default: auto)", "N|auto", _number_of_factors),
    "ld_thin": _flag("fit the factors on SNPs thinned for linkage, and still score all"),
    "ld_r2": _flag("the largest r^2 that thinning leaves (default: 0.1)", "R2", float),
}
SAMPLER: Flags = {
    "steps": _flag("steps per chain (default: 400)", "N", int),
    "burnin": _flag("steps that are discarded (default: 200)", "N", int),
    "chains": _flag("independent chains, which are pooled (default: 1)", "N", int),
    "beta": _flag("Potts parameter: how much outliers cluster (default: 1)", "B", float),
    "scale": _flag("scale each SNP to unit variance, as well as centring it"),
    "bayes_factor": _flag(
        "'paper' is the supplement's approximation (default: posterior)",
        "posterior|paper",
        str.lower,
    ),
}
F_MODEL: Flags = {
    "prior_odds": _flag("prior odds of neutrality (default: 10)", "ODDS", float),
    "bayescan_path": _flag("the program (default: found on PATH)", "FILE"),
    "bayescan_pilots": _flag("BayeScan's -nbp (default: 20)", "N", int),
    "bayescan_pilot_length": _flag("its -pilot (default: 5000)", "N", int),
    "bayescan_burnin": _flag("its -burn (default: 50000)", "N", int),
    "bayescan_samples": _flag("its -n (default: 5000)", "N", int),
    "bayescan_thinning": _flag("its -thin (default: 10)", "N", int),
}
ANNOTATION: Flags = {
    "fdr": _flag("outliers have a smaller q-value (default: 0.1)", "Q", float),
    "top": _flag("outliers are the N highest scores instead (default for fst: 1%%)", "N", int),
    "genes": _flag("GTF, GFF3 or PLINK gene list, for each outlier's nearest gene", "FILE"),
    "gene_sets": _flag("GMT or Gowinda file, for enrichment by factor", "FILE"),
    "gwas": _flag("GWAS catalog, for the outliers' traits", "FILE"),
    "flank": _flag("bases added to each end of a gene, for enrichment (default: 5000)", "N", int),
    "min_genes": _flag("the smallest gene set (default: 10)", "N", int),
    "max_genes": _flag("the largest gene set (default: 1000)", "N", int),
    "permutations": _flag("for enrichment (default: 100000)", "N", int),
    "count": _flag(
        "count SNPs (default), or genes, which is safer with linkage", "snps|genes", str.lower
    ),
}


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pcadapt", description="Find loci under local adaptation."
    )
    parser.add_argument("--version", action="version", version=f"pcadapt-core {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    scan, annotate, export = (
        commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for name, summary in (
            ("scan", "Score every SNP, and write tables and a report."),
            (
                "annotate",
                "Choose a finished scan's outliers anew, and add genes, gene sets or traits.",
            ),
            ("export", "Write genotypes in BayeScan's format."),
        )
    )
    for command in (scan, export):
        command.add_argument(
            "input", nargs="+", metavar="INPUT", help="genotypes, in one file or one per chromosome"
        )
        command.add_argument("--out", required=True, metavar="DIR", help="the folder to write")
    annotate.add_argument("result", metavar="RESULT", help="the folder that a scan wrote")
    annotate.add_argument("--out", metavar="DIR", help="the folder to write (default: RESULT)")
    methods = "factor (default), stabilized, mahalanobis, fst, fmodel or bayescan"
    scan.add_argument("--method", default="factor", type=str.lower, help=methods)
    for command in (scan, annotate):
        command.add_argument(
            "--no-report", action="store_true", help="write neither report.html nor tables.xlsx"
        )
    for command in (scan, annotate, export):
        command.add_argument("--quiet", action="store_true", help="print only warnings and errors")

    _add(scan, "every method", SCAN)
    _add(scan, "factor, stabilized and mahalanobis", STRUCTURE)
    _add(scan, "factor", SAMPLER)
    _add(scan, "fmodel and bayescan", F_MODEL)
    for command in (scan, export):
        _add(command, "input", INPUT)
        _add(command, "filters", FILTERS | MIN_MAF)
    for command in (scan, annotate):
        _add(command, "outliers and annotation", ANNOTATION)
    return parser


def given(arguments: argparse.Namespace, *groups: Flags) -> dict[str, Any]:
    """Return the options of these groups that the user gave."""
    return {
        name: value for name, value in vars(arguments).items() if any(name in g for g in groups)
    }


def _add(command: argparse.ArgumentParser, title: str, flags: Flags) -> None:
    group = command.add_argument_group(title)
    for name, settings in flags.items():
        spelling = "-K" if name == "K" else "--" + name.replace("_", "-")
        group.add_argument(spelling, dest=name, default=argparse.SUPPRESS, **settings)
