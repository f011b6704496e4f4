"""Duplicates and close relatives. A pair makes a factor, and its private alleles look selected."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pcadapt_core.checks.interface import MOST_NAMED, Advice, Candidates, Check, Findings
from pcadapt_core.common.arrays import Array, Index, Mask
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.data.tables import OK
from pcadapt_core.model.cohort import Cohort

_KING = "Manichaikul et al. 2010"
_REASONS = {"duplicate": "as duplicates or clones", "relative": "as close relatives"}


@dataclass(frozen=True)
class Tuning:
    duplicate: float = tuned(2**-1.5, "above this kinship, two individuals are copies", _KING)
    relative: float = tuned(2**-2.5, "above this, they are first-degree relatives", _KING)
    usual_rank: int = tuned(3, "the median kinship at this rank of neighbour counts as unrelated")
    most_usual: float = tuned(0.4, "for duplicates, no larger kinship counts as unrelated")
    most_relatives: float = tuned(0.4, "if a larger share would go, there is no unrelated core")
    least_kept: int = tuned(10, "nor are kin set aside if fewer individuals would remain")
    identical: float = tuned(
        0.49,
        "inbred lines, and individuals in an excerpt, are copies only above this kinship, "
        "and never relatives: unrelated ones share long haplotypes",
    )
    most_of_a_population: float = tuned(0.5, "if a larger share of one would go, all of it stays")
    least_population: int = tuned(5, "provided that it has so many individuals")


class Relatives(Check):
    looks_for = "relatives"
    switch = "sample_checks"
    needs = INDIVIDUALS
    statuses = {
        "duplicate": Advice(
            "The same genotypes as its `closest` individual.",
            "One sample was sequenced twice, or the species is clonal.",
            "If the two have different populations, one label is wrong.",
        ),
        "relative": Advice(
            "A parent, child or full sibling of another.",
            "You sampled a family.",
            "Usually nothing.",
        ),
    }

    def check_samples(self, cohort: Cohort) -> None:
        """Keep the best called of each set of duplicates, then as many as can be of each family."""
        kinship, status = cohort.neighbours.kinship(), cohort.status
        best_first = np.argsort(-cohort.call_rate, kind="stable")
        share_haplotypes = cohort.is_excerpt or cohort.neighbours.is_inbred
        # If all are far more heterozygous than random mating allows, all look alike.
        usual = float(np.clip(np.median(kinship[status == OK].min(axis=1)), 0, Tuning.most_usual))
        same = kinship > (
            Tuning.identical if share_haplotypes else _raised(Tuning.duplicate, usual)
        )
        copies = _copies(cohort, same, best_first)
        if len(copies) and (left := (status == OK).sum() - len(copies)) < Tuning.least_kept:
            cohort.warnings.append(
                f"Nearly all individuals are copies of {left} genotypes. All were kept, but the "
                "scan compares clones, and its outliers mean little."
            )
        else:
            status[copies] = "duplicate"
            if not share_haplotypes:
                _set_relatives_aside(cohort, np.where(same, -1, kinship), best_first)
            _spare_populations(cohort)
        # One who is set aside is shown with the relative who stays in its place.
        stays = (status != OK)[:, None] & (status == OK)[cohort.neighbours.index]
        cohort.show_closest(preferred=stays & (kinship > Tuning.relative))

    def review(self, candidates: Candidates) -> Findings:
        warnings = []
        for status, reason in _REASONS.items():
            rows = candidates.samples[candidates.samples["status"] == status]
            pairs = [f"{row.id!r} (of {row.closest!r})" for row in rows[:MOST_NAMED].itertuples()]
            more = f" and {len(rows) - len(pairs)} more" if len(rows) > len(pairs) else ""
            if pairs:
                warnings.append(f"Set aside {reason}: {', '.join(pairs)}{more}.")
        return Findings(warnings=warnings)


def _raised(bound: float, usual: float) -> float:
    """Return a bound on kinship for a sample in which unrelated pairs have the `usual` one."""
    return usual + bound * (1 - 2 * usual)


def _copies(cohort: Cohort, same: Mask, best_first: Index) -> Index:
    """Return the individuals that are the `same` as one that stays."""
    pairs, stays = _pairs(cohort, same), np.zeros(len(same), bool) | cohort.stands_for_copies
    is_copy = np.zeros(len(same), bool)
    for one in best_first[~stays[best_first]]:
        is_copy[one] = stays[pairs.indices[pairs.indptr[one] : pairs.indptr[one + 1]]].any()
        stays[one] = not is_copy[one]
    return np.flatnonzero(is_copy)


def _spare_populations(cohort: Cohort) -> None:
    """A population that is small, or fixed for one form of an inversion, can look like a family."""
    if "population" not in cohort.table:
        return
    goes = np.isin(cohort.status, list(_REASONS))
    for name, members in cohort.table.groupby("population", observed=True).indices.items():
        members = np.asarray(members)
        lost = members[goes[members]]
        is_most = len(lost) > Tuning.most_of_a_population * len(members)
        if is_most and len(members) >= Tuning.least_population:
            cohort.status[lost] = OK
            cohort.warnings.append(
                f"{len(lost)} of the {len(members)} individuals of {name!r} look like copies or "
                "close relatives of others. That is more likely a lack of diversity at these "
                "SNPs, so all were kept. If they are one family, leave them out with --remove."
            )


def _set_relatives_aside(cohort: Cohort, kinship: Array, best_first: Index) -> None:
    # With few independent SNPs, everybody resembles a few others by chance.
    ranked = np.sort(kinship[cohort.status == OK])
    usual = max(float(np.median(ranked[:, -Tuning.usual_rank :][:, 0])), 0)
    related, dropped = _pairs(cohort, kinship > _raised(Tuning.relative, usual)), []
    degree = related.sum(axis=1).astype(float)
    # A pair is never lost whole: the one who stands for a duplicate stays.
    degree = np.where(cohort.stands_for_copies, -np.inf, degree)
    while degree.max() > 0:
        # The one with most relatives goes; among equals, the one with fewest calls.
        worst = int(best_first[::-1][degree[best_first[::-1]].argmax()])
        dropped.append(worst)
        degree[related[[worst]].indices] -= 1
        degree[worst] = -np.inf
    most = min(Tuning.most_relatives * len(ranked), len(ranked) - Tuning.least_kept)
    if dropped and len(dropped) > most:
        cohort.warnings.append(
            f"{len(dropped)} of {len(ranked)} individuals have a close relative among the others. "
            "That is too many to set aside, so the factors may show families rather than "
            "populations."
        )
        return
    cohort.status[dropped] = "relative"
    if usual >= Tuning.relative:
        cohort.warnings.append(
            f"Most individuals have a kinship of {usual:.2f} or more with {Tuning.usual_rank} "
            "others. The sample may be made of families, or have too few independent SNPs or too "
            "many heterozygotes to tell. Only pairs well above that level count as relatives."
        )


def _pairs(cohort: Cohort, chosen: Mask) -> sparse.csr_array:
    """Return the `chosen` neighbours that are both still in, as a symmetric matrix."""
    is_in, neighbour = cohort.status == OK, cohort.neighbours.index
    first, slot = np.nonzero(chosen & is_in[:, None] & is_in[neighbour])
    shape = (len(is_in), len(is_in))
    pairs = sparse.csr_array((np.ones(len(first), bool), (first, neighbour[first, slot])), shape)
    return pairs + pairs.T
