"""What `find` did with pools, and what it could not do, in words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import listing
from pcadapt_core.common.words import counted
from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.account import reach_in_words
from pcadapt_core.methods.pooled.learning import Learned

Mask = NDArray[np.bool_]

_SPECIAL = {"sex_linked": "on sex chromosomes", "organelle": "on organelles"}
# As for individuals: fewer SNPs per dimension leave the neutral spread unsure.
_SNPS_PER_FACTOR, _MOST_OUTLIERS = 50, 0.1


def steps(
    pools: Pools, samples: pd.DataFrame, learned: Learned, options: FindOptions, *, has_map: bool
) -> list[str]:
    drift = learned.drift
    noise = {
        "reads": "each pool's size and each SNP's depths",
        "alleles": "the alleles called at each SNP",
        "frequencies": "each pool's size; depths are unknown",
    }
    choice = "chosen from the data" if pools.n_samples > 2 else "all that two pools have"
    depth_checked = options.artefact_checks and pools.measure == "reads"
    return [
        f"Samples: {pools.n_samples:,} of {len(samples):,} pools shaped the fit and the scores. "
        "The checks for relatives and contamination were skipped, as they need individuals.",
        _linkage(learned.reach, options, has_map),
        "Blocks: not looked for, as that needs individuals. An inversion shows as a long region.",
        f"Structure: K = {drift.K}, "
        + (choice if options.K == "auto" else "as given")
        + f", fitted on {counted(drift.sample.shape[1], 'SNP')}.",
        f"Scan: on the frequencies of the pools, allowing for {noise[pools.measure]}.",
        "Artefacts: SNPs were checked for the great depth of collapsed paralogs; the other checks "
        "need individuals."
        if depth_checked
        else "Artefacts: not checked.",
    ]


def _linkage(reach: int, options: FindOptions, has_map: bool) -> str:
    if not reach:
        return "Linkage: neighbouring SNPs do not drift alike, so they were not thinned."
    done = "The scan learned from thinned SNPs" if options.thinning else "SNPs were not thinned"
    return f"Linkage: {reach_in_words(reach, has_map)}. {done}."


def warnings(
    samples: pd.DataFrame, learned: Learned, suspects: dict[str, Mask], is_outlier: Mask
) -> Iterator[str]:
    drift = learned.drift
    if len(sparse := samples["id"][samples["status"] != OK]):
        yield f"Set aside with enough reads at few SNPs: {listing(sparse, 8)}."
    if drift.pools.measure == "frequencies":
        yield (
            "Bare frequencies hide their depths, and a SNP with few reads can pass for an outlier. "
            "Heavy tails were assumed, but the q-values are rough. Give read counts if you can."
        )
    if drift.real == 0:
        yield (
            "The pools differ by no more than sampling explains, at the pool sizes given. Outliers "
            "then stand out from sampling noise alone, as the faults of sequencing do."
        )
    if drift.sample.shape[1] < _SNPS_PER_FACTOR * drift.K:
        yield "Too few SNPs to estimate the neutral spread; p-values are rough."
    if (share := is_outlier.mean()) > _MOST_OUTLIERS:
        yield (
            f"{share:.0%} of the SNPs are outliers, more than selection is likely to explain. The "
            "neutral model fits badly: trust the ranking only."
        )
    for flag in (flag for flag in _SPECIAL if flag in suspects):
        yield (
            f"{counted(int(suspects[flag].sum()), 'SNP')} {_SPECIAL[flag]} were left out of the "
            f"fit, and are flagged {flag}. They drift faster, so an outlier there need not be "
            "adaptive."
        )
    if "paralog" in suspects and (deep := int((suspects["paralog"] & is_outlier).sum())):
        yield (
            f"Flagged paralog: {counted(deep, 'outlier')}. They have over twice the usual depth, "
            "as when two loci are read as one. --max-depth leaves such SNPs out."
        )
