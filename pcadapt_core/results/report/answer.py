"""The report's opening: what was found, how far to trust it, and what was set aside."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from pcadapt_core.common.messages import counted, in_words, listing
from pcadapt_core.data.tables import OK
from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.report import wording
from pcadapt_core.scanning.result import (
    ScanResult,
    allele_in_words,
    cline_in_words,
    looked_for_artefacts,
    place_in_words,
)
from pcadapt_core.stats.constants import DEFAULT_FDR

_NAMED_REGIONS = 3
# Warnings with these words tell of what was set aside, rather than of a doubt.
_SET_ASIDE = ("Set aside ", "left out of the fit")
_NO_EVIDENCE = "not evidence of local adaptation"
_TOO_HOPEFUL = ("factor", "mahalanobis")


@dataclass(frozen=True)
class Answer:
    """`count` is the few words in bold that `rest` goes on from. The others are sentences."""

    count: str
    rest: str
    best: list[str]
    trust: list[str]
    warnings: list[str]
    set_aside: list[str]


def the_answer(result: ScanResult, findings: Findings) -> Answer:
    regions, outliers = findings.tables.get("regions"), findings.tables["outliers"]
    aside = [said for said in result.warnings if any(words in said for words in _SET_ASIDE)]
    warnings = [said for said in result.warnings if said not in aside]
    warnings.sort(key=lambda said: _NO_EVIDENCE not in said)
    among = (
        f"among {result.status_counts.get(OK, 0):,} tested SNPs in "
        f"{counted(result.source['n_samples'], wording.unit(result))}"
    )
    best = []
    if regions is None:
        count = counted(len(outliers), "outlier")
        factors = f" with K = {result.estimates['K']} factors" if "K" in result.estimates else ""
        rest = f"({findings.rule}) {among}, by the method {result.method}{factors}."
    else:
        count = counted(len(regions), "region")
        verb = "stands" if len(regions) == 1 else "stand"
        rest = f"{verb} out from the neutral differences between populations, {among}."
        if n_blocks := len(result.tables.get("blocks", ())) - regions["block"].nunique():
            blocks = counted(n_blocks, "block")
            rest += f" Elsewhere, the scan found {blocks} of SNPs that are inherited as one."
        names = set(result.factors.filter(["id", "population"]).astype(str).to_numpy().ravel())
        peaks = (result.tables | findings.tables).get("peaks", regions)
        named = peaks if regions.empty else regions
        best = [_region(region, names) for region in named[:_NAMED_REGIONS].to_dict("records")]
        if regions.empty and best:
            rest += " These are the best peaks. None of them is significant."
    return Answer(
        count=count[0].upper() + count[1:],
        rest=rest,
        best=best,
        trust=_trust(result, findings, warnings),
        warnings=warnings,
        set_aside=aside + _left_out(result),
    )


def _region(region: dict[Any, Any], known_names: set[str]) -> str:
    where = "At " + place_in_words(region, "\u2013")
    if pd.notna(region["genes"]):
        where += f", near {region['genes'].split(' ')[0]}"
    allele = allele_in_words(region)
    names = _split(str(region["carriers"]), known_names)[:4]
    carriers = [f"no. {name}" if name.isdecimal() else name for name in names]
    carriers = [f'"{name}"' if "," in name else name for name in carriers]
    if (more := region["n_carriers"] - len(carriers)) > 0:
        carriers.append(f"{more:,} more")
    sentence = f"{where}."
    if pd.notna(region["frequency_in_carriers"]) and pd.notna(region["frequency_in_others"]):
        sentence = (
            f"{where}: {allele} is at {region['frequency_in_carriers']:.0%} in "
            f"{in_words(carriers)}, and at {region['frequency_in_others']:.0%} in the others."
        )
    if cline := cline_in_words(region):
        sentence += f" It is {cline}."
    return sentence if pd.isna(region["flags"]) else f"{sentence} Flagged: {region['flags']}."


def _split(joined: str, known_names: set[str]) -> list[str]:
    """Undo a joining by commas, of names that may hold commas themselves."""
    pieces, names = joined.split(", "), []
    while pieces:
        lengths = range(len(pieces), 0, -1)
        length = next((n for n in lengths if ", ".join(pieces[:n]) in known_names), 1)
        names.append(", ".join(pieces[:length]))
        pieces = pieces[length:]
    return names


def _trust(result: ScanResult, findings: Findings, warnings: list[str]) -> list[str]:
    regions = findings.tables.get("regions")
    found = findings.tables["outliers"] if regions is None else regions
    if found.empty:
        return [
            "Nothing is significant. That is a result, not a failure. It does not rule out "
            "selection that is weak, is spread over many genes, or acts where you have no SNP.",
            *result.estimates.get("limits", []),
        ]
    if any(_NO_EVIDENCE in warning for warning in warnings):
        return ["Do not take this list for local adaptation. The first warning says why."]
    sentences = [_error_rate(result, findings)]
    if regions is not None and (flagged := int(regions["flags"].notna().sum())):
        flags = sorted(set(",".join(regions["flags"].dropna()).split(",")))
        sentences.append(
            f"That rate does not cover technical faults, and {counted(flagged, 'region')} "
            f"{'has' if flagged == 1 else 'have'} a flag that needs a look ({', '.join(flags)})."
        )
    elif regions is not None and looked_for_artefacts(result):
        sentences.append("No region shows a sign of the technical faults that were checked.")
    if warnings:
        sentences.append(f"Read the warning{'s' if len(warnings) > 1 else ''} below first.")
    return [*sentences, "An outlier is a candidate, not proof of adaptation."]


def _error_rate(result: ScanResult, findings: Findings) -> str:
    fdr, noun = findings.options.fdr or DEFAULT_FDR, "outliers"
    if result.regions is not None:
        fdr, noun = result.parameters["region_fdr"], "regions"
    elif findings.options.top is not None or "qvalue" not in result.snps:
        return "These are the highest scores. Any data have some, so no error rate comes with them."
    if result.method in _TOO_HOPEFUL:
        return (
            f"The list aims at {100 * fdr:g}% false outliers, but in simulations this method made "
            "more. Rely on the ranking, or use pcadapt find."
        )
    return (
        f"If the model of neutral variation fits your data, up to {100 * fdr:g}% of these {noun} "
        f"are expected to be false (q < {fdr:g}), most likely those at the end of the list."
    )


def _left_out(result: ScanResult) -> list[str]:
    sentences = []
    if removed := result.source.get("removed_samples"):
        who = counted(len(removed), wording.unit(result))
        sentences.append(f"Left out as the input was read, {who}: {listing(removed, 8)}.")
    untested = [
        f"{count:,} because {wording.STATUSES[status]}"
        if status in wording.STATUSES
        else f"{count:,} as {status}"
        for status, count in result.status_counts.items()
        if status != OK
    ]
    if untested:
        sentences.append(f"SNPs that were not tested: {'; '.join(untested)}.")
    return sentences
