"""Collapsed paralogs: two loci that are read as one have too many heterozygotes, or reads."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from pcadapt_core.checks import interface
from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, flagged
from pcadapt_core.common.arrays import Array, Mask
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import Need
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.interface import Chunk
from pcadapt_core.stats.constants import MAD_TO_SD


@dataclass(frozen=True)
class Tuning:
    overall_z: float = tuned(-4.0, "the limit of F_IS sqrt(n) over everybody: one SNP in 30,000")
    least_excess: float = tuned(0.25, "F_IS must also be this far below the usual, to do any harm")
    many: float = tuned(0.01, "a larger share of paralogs gets a warning of its own")
    depth: float = tuned(2.0, "in pools, a paralog has so many times the median depth", "theory")
    depth_deviations: int = tuned(4, "and so many robust standard deviations more, as in RAD data")


class Paralogs(Check):
    looks_for = "paralogs"
    switch = "artefact_checks"
    needs = Need("genotype calls or read depths", lambda x: x.has_calls or x.has_depths)
    flags = {
        "paralog": Advice(
            "Far too many heterozygotes in a population or, in pools, over twice the usual depth.",
            "Two copies of a gene were read as one locus.",
            "See whether the depth is about twice the usual. If so, the SNP is false, though a "
            "duplication in one population may itself be of interest.",
        )
    }
    _most_depth = _usual_inbreeding = 0.0

    def check_snps(self, sample: FitSample, rng: np.random.Generator) -> None:
        data = sample.data
        if data.has_depths:
            usual = np.median(depths := data.depths()[data.tested])
            beyond = Tuning.depth_deviations * MAD_TO_SD * np.median(np.abs(depths - usual))
            self._most_depth = max(Tuning.depth * usual, usual + beyond)
        elif data.ploidy > 1:
            # Clones and hybrids have an excess of heterozygotes everywhere.
            usual = np.median(_inbreeding(data.counts(data.tested), data.ploidy))
            self._usual_inbreeding = min(float(usual), 0)
        sample.leave_out(self._among_everybody(data))

    def flag_snps(self, chunk: Chunk) -> dict[str, Mask]:
        return {"paralog": self._among_everybody(chunk.data) & ~chunk.in_suspect_block}

    def review(self, candidates: Candidates) -> Findings:
        if candidates.data.has_depths:
            why = (
                "They have over twice the usual depth, as when two loci are read as one. "
                "--max-depth leaves such SNPs out."
            )
            return flagged("paralog", self._among_everybody(candidates.data)[candidates.index], why)
        why = (
            "They have far too many heterozygotes in a population, as when two loci are read "
            "as one."
        )
        findings, table = flagged("paralog", _in_some_group(candidates), why), candidates.table
        if (share := len(table.flagged("paralog")) / table.counts[OK]) > Tuning.many:
            findings.warnings.append(
                f"{share:.0%} of the SNPs have a large excess of heterozygotes, as collapsed "
                "paralogs do. They were left out of the fit, and are flagged paralog."
            )
        return findings

    def _among_everybody(self, data: SnpData) -> Mask:
        if data.has_depths:
            return data.depths()[data.tested] > self._most_depth
        if data.ploidy == 1:
            return np.zeros(len(data.tested), bool)
        counts = data.counts(data.tested)
        f = _inbreeding(counts, data.ploidy) - self._usual_inbreeding
        return _is_excess(f, counts, Tuning.overall_z)


def _in_some_group(candidates: Candidates) -> Mask:
    """Far more heterozygotes in a group than random mating, or its other SNPs, would give."""
    found, ploidy = np.zeros(len(candidates.index), bool), candidates.data.ploidy
    for groups in candidates.partitions if ploidy > 1 and len(found) else []:
        usual = _inbreeding(candidates.counts(candidates.baseline, groups), ploidy).mean(axis=0)
        counts = candidates.counts(candidates.rows, groups)
        limit = ndtri(interface.Tuning.level / len(groups.names))
        f = _inbreeding(counts, ploidy) - usual.clip(max=0)
        found |= _is_excess(f, counts, limit).any(axis=1)
    return found


def _inbreeding(counts: SnpCounts, ploidy: int) -> Array:
    """Return F_IS: the variance of dosages is the binomial one times 1 + (ploidy - 1) F_IS."""
    binomial = counts.total * (1 - counts.mean / ploidy)
    ratio = np.divide(counts.scatter, binomial, out=np.ones(binomial.shape), where=binomial > 0)
    return (ratio - 1) / (ploidy - 1)


def _is_excess(f: Array, counts: SnpCounts, limit: float) -> Mask:
    """Under random mating, F_IS sqrt(n) is near standard normal."""
    return (f * np.sqrt(counts.called) < limit) & (f < -Tuning.least_excess)
