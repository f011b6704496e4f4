"""The sentences of the report."""

from collections.abc import Iterator
from pathlib import Path

from pcadapt_core.formats.genotypes import FORMATS
from pcadapt_core.methods import METHODS
from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.result import ScanResult
from pcadapt_core.version import __version__

STATUSES = {
    "ok": "tested",
    "multiallelic": "more than two alleles",
    "no_genotypes": "no GT field",
    "no_alt_allele": "ALT names no base",
    "negative_position": "left out by a negative position, as in PLINK",
    "duplicate": "repeats an earlier record",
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
    "calls_without_reads": "Calls of REF without any read, read as missing",
    "sites_not_pass": "Sites whose FILTER is not PASS",
}
_GOWINDA = "Kofler R, Schl\xf6tterer C (2012) Bioinformatics 28:2084."


def title(result: ScanResult) -> str:
    files = result.source.get("files", [])
    return str(
        result.source.get("label") or (Path(files[0]["path"]).name if files else "genotypes")
    )


def what_was_read(result: ScanResult) -> dict[str, object]:
    source = result.source
    facts = {
        "Files": ", ".join(Path(file["path"]).name for file in source.get("files", [])),
        "Format": FORMATS[source["format"]].title if source.get("format") in FORMATS else None,
        "Individuals": f"{source['n_samples']:,}",
        "Individuals left out": ", ".join(source.get("removed_samples", [])),
        "Populations": result.factors["population"].nunique()
        if "population" in result.factors
        else 0,
        "Records": f"{source['n_snps']:,}",
        "Ploidy": source["ploidy"],
        **{label: source.get("counts", {}).get(name) for name, label in _COUNTS.items()},
        "How it was read": " ".join(source.get("notes", [])),
    }
    return {label: value for label, value in facts.items() if value}


def methods_paragraph(result: ScanResult, findings: Findings) -> str:
    return " ".join([*_scan_sentences(result), *_outlier_sentences(findings)])


def _scan_sentences(result: ScanResult) -> Iterator[str]:
    """A stored result may be that of a method which is not installed here."""
    method, settings = METHODS.get(result.method), result.parameters | result.estimates
    using = method.sentence.format(**settings) if method else f"the method {result.method}"
    yield (
        f"We scanned {result.status_counts['ok']:,} SNPs in {result.source['n_samples']:,} "
        f"individuals for local adaptation with pcadapt-core {__version__}, using {using} "
        f"(seed {settings['seed']})."
    )
    if method:
        known = {name: value for name, value in result.parameters.items() if method.takes(name)}
        yield from method.options(**known).remarks()
    if (limit := result.source.get("options", {}).get("max_missing")) is not None:
        yield f"SNPs with over {limit:.0%} of calls missing were left out."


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
    cited = list(METHODS[result.method].references) if result.method in METHODS else []
    if findings.options.gene_sets is not None:
        cited.append(_GOWINDA)
    return cited
