"""The sentences of the report."""

from collections.abc import Iterator
from pathlib import Path

from pcadapt_core.annotate import Findings
from pcadapt_core.result import ScanResult
from pcadapt_core.version import __version__

STATUSES = {
    "ok": "tested",
    "multiallelic": "more than two alleles",
    "no_genotypes": "no GT field",
    "failed_filter": "FILTER is not PASS",
    "excluded_contig": "on a contig that was left out",
    "high_missing": "too many missing calls",
    "all_missing": "no individual is called",
    "monomorphic": "only one allele is seen",
    "invariant_genotype": "every individual has the same heterozygous call",
    "low_maf": "the minor allele is too rare",
    "too_few_called": "too few individuals or populations are called",
}
CAPTIONS = {
    "manhattan": "The score of every tested SNP. Outliers are coloured.",
    "contigs": "Outliers per contig.",
    "factors": "The factors. Each point is an individual.",
    "map": "The mean of each factor at each sampling site.",
    "k_curve": "How K was chosen: it is the last factor above its threshold, up to 10 and to "
    "one per 8 individuals.",
    "calibration": "Neutral SNPs should give a flat histogram and follow the line; outliers make "
    "the peak near 0 and the tail above the line. An early rise means that q-values are too small.",
}
_COUNTS = {
    "multiallelic_sites": "Sites with more than two alleles",
    "half_missing_calls": "Half-missing calls, read as missing",
    "sites_not_pass": "Sites whose FILTER is not PASS",
}
_PAPER = (
    "Duforet-Frebourg N, Bazin E, Blum MGB (2014) Mol Biol Evol 31:2483. doi:10.1093/molbev/msu182"
)
_LUU = "Luu K, Bazin E, Blum MGB (2017) Mol Ecol Resour 17:67. doi:10.1111/1755-0998.12592"
_FOLL = "Foll M, Gaggiotti O (2008) Genetics 180:977."
_WEIR = "Weir BS, Cockerham CC (1984) Evolution 38:1358."
_GOWINDA = "Kofler R, Schl\xf6tterer C (2012) Bioinformatics 28:2084."
_METHODS = {
    "factor": (
        "the Bayesian factor model of Duforet-Frebourg et al. (2014), with K = {K} factors, "
        "a Potts parameter of {beta:g} and {chains} chain(s) of {steps} steps, the first "
        "{burnin} discarded",
        _PAPER,
    ),
    "stabilized": (
        "its drift-stabilised scan, which extends that of Luu et al. (2017) by testing allele "
        "frequencies fitted on K = {K} principal components on the arcsine square-root scale",
        _LUU,
    ),
    "mahalanobis": (
        "the robust Mahalanobis distance of Luu et al. (2017) on K = {K} principal components",
        _LUU,
    ),
    "fst": ("the FST estimator of Weir and Cockerham (1984)", _WEIR),
    "fmodel": (
        "the F-model of Foll and Gaggiotti (2008), by quadrature, at prior odds of {prior_odds:g}",
        _FOLL,
    ),
    "bayescan": ("BayeScan (Foll and Gaggiotti 2008), at prior odds of {prior_odds:g}", _FOLL),
}


def title(result: ScanResult) -> str:
    files = result.source.get("files", [])
    return str(
        result.source.get("label") or (Path(files[0]["path"]).name if files else "genotypes")
    )


def what_was_read(result: ScanResult) -> dict[str, object]:
    source = result.source
    facts = {
        "Files": ", ".join(Path(file["path"]).name for file in source.get("files", [])),
        "Individuals": f"{source['n_samples']:,}",
        "Individuals left out": ", ".join(source.get("removed_samples", [])),
        "Populations": result.factors["population"].nunique()
        if "population" in result.factors
        else 0,
        "Records": f"{source['n_snps']:,}",
        "Ploidy": source["ploidy"],
        **{label: source.get("counts", {}).get(name) for name, label in _COUNTS.items()},
    }
    return {label: value for label, value in facts.items() if value}


def methods_paragraph(result: ScanResult, findings: Findings) -> str:
    return " ".join([*_scan_sentences(result), *_outlier_sentences(findings)])


def _scan_sentences(result: ScanResult) -> Iterator[str]:
    settings, reading = result.parameters | result.estimates, result.source.get("options", {})
    method = _METHODS.get(result.method, (f"the method {result.method}", ""))[0].format(**settings)
    yield (
        f"We scanned {result.status_counts['ok']:,} SNPs in {result.source['n_samples']:,} "
        f"individuals for local adaptation with pcadapt-core {__version__}, using {method} "
        f"(seed {settings['seed']})."
    )
    if result.k_curve is not None:
        yield "K was chosen by a Tracy-Widom test of each component."
    if settings.get("scale"):
        yield "Genotypes were scaled to unit variance."
    if settings["min_maf"]:
        yield f"SNPs with a minor allele frequency below {settings['min_maf']:g} were left out."
    if "max_missing" in reading:
        yield f"SNPs with over {reading['max_missing']:.0%} of calls missing were left out."
    if settings.get("ld_thin"):
        yield f"Factors were fitted on SNPs thinned to r\xb2 \u2264 {settings['ld_r2']:g}."


def _outlier_sentences(findings: Findings) -> Iterator[str]:
    options = findings.options
    yield f"We took as outliers the {len(findings.tables['outliers']):,} SNPs with {findings.rule}."
    if options.gene_sets is not None:
        yield (
            f"Gene sets of {options.min_genes} to {options.max_genes:,} genes were tested by "
            f"{options.permutations:,} permutations of SNPs (Kofler and Schl\xf6tterer 2012), "
            f"counting {options.count}, with {options.flank:,} bases added to each end of a gene."
        )


def references(result: ScanResult, findings: Findings) -> list[str]:
    cited = [_METHODS[result.method][1]] if result.method in _METHODS else []
    return cited + [_GOWINDA] * (findings.options.gene_sets is not None)
