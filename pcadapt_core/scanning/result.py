"""The result that every scan returns."""

import math
from dataclasses import dataclass, field
from typing import Any, ClassVar

import pandas as pd

from pcadapt_core.common.messages import InputError, counted
from pcadapt_core.common.registry import Late
from pcadapt_core.scanning.every_snp import EverySnp
from pcadapt_core.stats.constants import DEFAULT_FDR

ARTEFACTS_NOT_CHECKED = "Artefacts: not checked."

_TOP_SHARE = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class ScanResult:
    """The tables and the record of one scan.

    Attributes
    ----------
    method
        The name of the scan.
    snps
        One row per input record: `record` (from 1), `chrom`, `pos`, `id`, `status`, `score` (larger
        is more outlying), then the method's own columns, all missing unless `status` is "ok".
    factors
        One row per individual: the sample table, then `factor_1` to `factor_K` where the method
        has factors.
    parameters
        Every option that applies to the method, as given or by default.
    estimates
        Fitted values and diagnostics, as JSON values.
    warnings
        Sentences that the user should read before trusting the result.
    source
        What was read: the `source` of the genotypes, with `n_samples`, `n_snps` and `ploidy`.
    k_curve
        If K was chosen from the data, one row per candidate: `K`, `mse`, `eigenvalue`,
        `noise_threshold`, `p_value` and `chosen`.
    tables
        Further tables by name: `frequencies` (of the best SNPs, by population) and, for `find`,
        `regions`, `peaks` (the best, called or not), `samples` and `blocks`.
    """

    method: str
    snps: pd.DataFrame
    factors: pd.DataFrame
    parameters: dict[str, Any]
    estimates: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    source: dict[str, Any] = field(default_factory=dict)
    k_curve: pd.DataFrame | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    # On its way to a folder, a whole genome has in `snps` only its outliers and the rows to draw.
    _every_snp: EverySnp | None = None
    _html: ClassVar[Late | None] = None

    def __repr__(self) -> str:
        return f"<ScanResult: {self.method}, {len(self.snps)} SNPs, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str | None:
        """Notebooks call this. `results.library` gives the view."""
        return self._html(self) if self._html else None

    @property
    def regions(self) -> pd.DataFrame | None:
        """One row per independent signal, best first, if the method makes regions."""
        return self.tables.get("regions")

    @property
    def samples(self) -> pd.DataFrame | None:
        """One row per individual with its `status`, if the method checks them."""
        return self.tables.get("samples")

    @property
    def status_counts(self) -> dict[str, int]:
        """The number of records with each status."""
        return every_snp(self).status_counts()

    def outliers(self, *, fdr: float | None = None, top: int | None = None) -> pd.DataFrame:
        """Return the candidate SNPs, best first: the `top` scores, or those with q below `fdr`.

        The default is q < 0.1 or, for a method without q-values, the top 1%. SNPs that tie with
        the last of the `top` are included. Evidence of balancing selection does not count.
        """
        check_outlier_rule(fdr, top, has_qvalues="qvalue" in self.snps)
        scored = self.snps[self.snps["score"].notna()]
        if top is None and "qvalue" not in scored:
            top = math.ceil(_TOP_SHARE * len(scored))
        if "alpha" in scored:
            scored = scored[scored["alpha"] > 0]
        if top is None:
            chosen = scored[scored["qvalue"] < (DEFAULT_FDR if fdr is None else fdr)]
        else:
            chosen = scored.nlargest(top, "score", keep="all")
        return chosen.sort_values(["score", "record"], ascending=[False, True])


def every_snp(result: ScanResult) -> EverySnp:
    return result._every_snp or EverySnp(result.snps)


def regions_in_words(result: ScanResult) -> str:
    """Say how many regions there are, and how far to trust them."""
    regions, fdr = result.tables["regions"], result.parameters["region_fdr"]
    if regions.empty:
        return " ".join([f"No region reaches q < {fdr:g}.", *result.estimates.get("limits", [])])
    flagged = int(regions["flags"].notna().sum())
    doubts = f", {flagged or 'none'} flagged as a possible artefact"
    return (
        f"{counted(len(regions), 'region')} at q < {fdr:g}"
        f"{doubts if flagged or looked_for_artefacts(result) else ''}. If the neutral model "
        f"holds, at most {100 * fdr:g}% of the regions are expected to be false."
    )


def looked_for_artefacts(result: ScanResult) -> bool:
    return ARTEFACTS_NOT_CHECKED not in result.estimates.get("steps_taken", [])


def peaks_in_words(result: ScanResult, count: int) -> list[str]:
    """Say where the best peaks lie, and whether each is called."""
    lines = []
    for peak in result.tables.get("peaks", pd.DataFrame())[:count].to_dict("records"):
        verdict = "called" if peak["called"] == "yes" else "not called"
        flags = "" if pd.isna(peak["flags"]) else f"; flagged {peak['flags']}"
        cline = f"; {allele_in_words(peak)} is {words}" if (words := cline_in_words(peak)) else ""
        lines.append(f"{place_in_words(peak)}: {verdict}, q = {peak['qvalue']:.2g}{cline}{flags}")
    return lines


def cline_in_words(region: dict[Any, Any]) -> str:
    if pd.isna(region.get("env_variable")):
        return ""
    is_called = "environment" in region["evidence"] and region.get("called") != "no"
    hint = "" if is_called else " (a hint, and not significant)"
    return f"commoner where {region['env_variable']} is {region['env_direction']}{hint}"


def allele_in_words(region: dict[Any, Any]) -> str:
    allele = region["allele"]
    return f"the {allele} allele" if allele in ("counted", "other") else f"allele {allele}"


def place_in_words(region: dict[Any, Any], dash: str = "-") -> str:
    if pd.isna(region["chrom"]):
        return region["lead_id"] if region["lead_id"] != "." else f"record {region['lead_record']}"
    end = f"{dash}{region['end']:,}" if region["end"] > region["start"] else ""
    return f"{region['chrom']}:{region['start']:,}{end}"


def check_outlier_rule(fdr: float | None, top: int | None, *, has_qvalues: bool) -> None:
    if fdr is not None and top is not None:
        raise InputError("give fdr or top, not both")
    if fdr is not None and not has_qvalues:
        raise InputError("this method has no q-values, so fdr does not apply; give top instead")
    if fdr is not None and not 0 < fdr <= 1:
        raise InputError(f"fdr must be above 0 and at most 1, not {fdr}")
    if top is not None and (top < 1 or top != int(top)):
        raise InputError(f"top must be a whole number, 1 or more, not {top}")
