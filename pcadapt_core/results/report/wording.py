"""The sentences of the report."""

from collections.abc import Iterator
from pathlib import Path

from pcadapt_core.checks import CHECKS
from pcadapt_core.common.messages import counted, in_words
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence import Wording
from pcadapt_core.formats.genotypes import FORMATS
from pcadapt_core.model.options import BY_TRACY_WIDOM
from pcadapt_core.results.annotate import Findings
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.scanning.result import ScanResult
from pcadapt_core.version import __version__

# Each follows "because".
STATUSES = {
    "ok": "it was tested",
    "multiallelic": "there are more than two alleles",
    "no_genotypes": "the record lacks GT, or the field that was asked for",
    "no_alt_allele": "ALT names no base",
    "negative_position": "the position is negative, which in PLINK leaves a SNP out",
    "duplicate": "an earlier record is the same",
    "failed_filter": "FILTER is not PASS",
    "excluded_contig": "the contig was left out",
    "high_missing": "too many calls are missing",
    "all_missing": "no individual is called",
    "monomorphic": "only one allele is seen",
    "only_in_set_aside": "it varies only with the samples that were set aside",
    "invariant_genotype": "every individual has the same heterozygous call",
    "low_maf": "the minor allele is too rare",
    "too_few_called": "too few individuals or populations are called",
    "no_score": "the statistic is undefined",
    "low_depth": "there are too few reads",
    "high_depth": "there are far more reads than usual, as in a repeat",
    "low_minor_count": "too few reads show the minor allele",
    "unmatched_depths": "AD has more values than there are alleles",
    "not_diploid": "the site is not diploid",
}
_COUNTS = {
    "multiallelic_sites": "Sites with more than two alleles",
    "half_missing_calls": "Half-missing calls, read as missing",
    "calls_without_reads": "Calls of REF without any read, read as missing",
    "calls_of_rare_third_alleles": "Calls with a rare third allele, read as missing",
    "sites_not_pass": "Sites whose FILTER is not PASS",
}
_OF_POOLS = {BY_TRACY_WIDOM: "K is the number of components beyond the noise of sampling."}
_GOWINDA = "Kofler R, Schl\xf6tterer C (2012) Bioinformatics 28:2084."


def title(result: ScanResult) -> str:
    files = result.source.get("files", [])
    return str(
        result.source.get("label") or (Path(files[0]["path"]).name if files else "genotypes")
    )


def unit(result: ScanResult) -> str:
    """Return what a row of the samples is."""
    return "pool" if result.source.get("kind") == "pools" else "individual"


def what_was_read(result: ScanResult) -> dict[str, object]:
    source = result.source
    facts = {
        "Files": ", ".join(Path(file["path"]).name for file in source.get("files", [])),
        "Format": FORMATS[source["format"]].title if source.get("format") in FORMATS else None,
        f"{unit(result).capitalize()}s": f"{source['n_samples']:,}",
        "Left out": ", ".join(source.get("removed_samples", [])),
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
    return " ".join(
        [*_scan_sentences(result), *_step_sentences(result), *_outlier_sentences(findings)]
    )


def flag_advice(result: ScanResult) -> dict[str, str]:
    """Return what the checks say of each flag."""
    checks = CHECKS.values() if "flags" in result.snps else []
    said = {flag: advice for check in checks for flag, advice in check.flags.items()}
    return {flag: " ".join(advice).replace("`", "") for flag, advice in said.items()}


def _wordings(result: ScanResult) -> list[Wording]:
    """Return those of the tests that were made. A stored method may not be installed here."""
    if (method := METHODS.get(result.method)) is None:
        return [Wording(f"the method {result.method}".replace("{", "{{").replace("}", "}}"))]
    # Releases 1.0 and 1.1 made a method's first test alone, and did not record that.
    made = result.estimates.get("tests", list(method.evidence)[:1])
    wordings = [one.wording for name, one in method.evidence.items() if name in made]
    kind = result.source.get("kind", "")
    return [wording.for_data(kind) for wording in (method.wording, *wordings) if wording]


def _scan_sentences(result: ScanResult) -> Iterator[str]:
    method, settings = METHODS.get(result.method), result.parameters | result.estimates
    using = ". It also makes ".join(one.sentence.format(**settings) for one in _wordings(result))
    if result.regions is not None:
        using = f"its command {result.method}, which makes {using}"
    yield (
        f"We scanned {result.status_counts['ok']:,} SNPs in {result.source['n_samples']:,} "
        f"{unit(result)}s for local adaptation with pcadapt-core {__version__}, using {using} "
        f"(seed {settings['seed']})."
    )
    if method:
        known = {name: value for name, value in result.parameters.items() if method.takes(name)}
        remarks = method.options(**known).remarks()
        yield from (
            _OF_POOLS.get(said, said) if unit(result) == "pool" else said for said in remarks
        )
    if result.estimates.get("streamed"):
        yield (
            f"The model was fitted on an even sample of up to about {settings['fit_snps']:,} SNPs, "
            "and q-values were computed over all."
        )
    if (limit := result.source.get("options", {}).get("max_missing")) is not None:
        yield f"SNPs with over {limit:.0%} of calls missing were left out."


def _step_sentences(result: ScanResult) -> Iterator[str]:
    """Tell of those steps of `find` that changed anything."""
    if result.samples is None:
        return
    reasons = result.samples["status"][result.samples["status"] != OK].value_counts()
    if len(reasons):
        why = ", ".join(f"{status}: {count}" for status, count in reasons.items())
        who = counted(int(reasons.sum()), unit(result))
        yield f"We set aside {who} ({why.replace('_', ' ')}) before fitting and scoring."
    estimates, n_blocks = result.estimates, len(result.tables.get("blocks", ()))
    is_thinned = estimates.get("linkage_reach") and result.parameters.get("thinning")
    if is_thinned and unit(result) == "pool":
        yield "The test learned the directions of outliers from SNPs thinned for linkage."
    elif "snps_fitted" in estimates and (is_thinned or n_blocks):
        how = ["thinned for linkage"] if is_thinned else []
        how += [f"outside {counted(n_blocks, 'block')} of linked SNPs"] if n_blocks else []
        fitted = counted(estimates["snps_fitted"], "SNP")
        yield f"The components were fitted on {fitted}, {in_words(how)}; all SNPs were scored."
    if estimates.get("groups_used") and unit(result) != "pool":
        yield (
            f"The same test was made on the allele frequencies of {estimates['groups_used']} "
            "populations or sites, and the p-values were combined."
        )


def _outlier_sentences(findings: Findings) -> Iterator[str]:
    options = findings.options
    found = len(findings.tables["outliers"])
    yield f"We took as outliers the SNPs with {findings.rule}, and found {counted(found, 'SNP')}."
    if n_regions := len(findings.tables.get("regions", ())):
        yield f"Linked outliers were joined, which gave {counted(n_regions, 'region')}."
    if options.gene_sets is not None:
        yield (
            f"Gene sets of {options.min_genes} to {options.max_genes:,} genes were tested by "
            f"{options.permutations:,} permutations of SNPs (Kofler and Schl\xf6tterer 2012), "
            f"counting {options.count}, with {options.flank:,} bases added to each end of a gene."
        )


def references(result: ScanResult, findings: Findings) -> list[str]:
    cited = list(dict.fromkeys(paper for one in _wordings(result) for paper in one.references))
    if findings.options.gene_sets is not None:
        cited.append(_GOWINDA)
    return cited
