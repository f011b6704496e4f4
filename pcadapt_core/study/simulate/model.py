"""Plain descriptions of a simulation's three stages. Every field is a JSON value."""

from dataclasses import dataclass, field
from typing import Any, Self


@dataclass(frozen=True, kw_only=True)
class History:
    """Populations of these diploid `sizes`, followed back in time. Times are generations ago.

    Attributes
    ----------
    migration
        The chance per generation that a lineage in the row's population moves to the column's.
    merges
        The time at which a population was founded, its number, and that of its source.
    resizes
        A time, a population, and its size before then.
    migration_began
        The time before which there was no migration, if there is one.
    """

    sizes: list[int]
    migration: list[list[float]] | None = None
    merges: list[tuple[float, int, int]] = field(default_factory=list)
    resizes: list[tuple[float, int, float]] = field(default_factory=list)
    migration_began: float | None = None


@dataclass(frozen=True, kw_only=True)
class Ancestry:
    """The neutral phase, which gives the populations that found the forward phase.

    Frequencies come from `haplotypes` genomes per population: a false drift of 1 / haplotypes.
    """

    history: History
    haplotypes: int
    min_maf: float

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        history = History(**fields["history"])
        return cls(history=history, haplotypes=fields["haplotypes"], min_maf=fields["min_maf"])


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """The forward phase: `generations` of migration, selection and mating in demes of size `Ne`.

    Attributes
    ----------
    founders
        For each deme, the population of the neutral phase that it starts from.
    migration
        The chance per generation that an individual of the row's deme moves to the column's.
    selection
        For each set of `loci_per_set` loci, the advantage of the favoured homozygote in each deme.
    favoured
        "derived", or "random" to favour either allele with equal chance.
    loci_combine
        "multiplicative" or "additive": how the fitnesses of an individual's loci make its own.
    kept
        The individuals of each deme that are stored at the end, to draw samples from.
    selfing
        The share of offspring that have one parent.
    founder_variance
        The share that is left of the variance among the founders' allele frequencies.
    selected_min_maf
        The selected SNPs are drawn among those that are commoner than this in the founders.
    """

    Ne: int
    generations: int
    founders: list[int]
    migration: list[list[float]]
    selection: list[list[float]]
    loci_per_set: int
    favoured: str = "derived"
    loci_combine: str = "multiplicative"
    kept: int
    selfing: float = 0.0
    founder_variance: float = 1.0
    selected_min_maf: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """Who is genotyped, and how well.

    Attributes
    ----------
    names, sizes, missing
        For each deme: its name, the individuals sampled, and the share of their calls that is lost.
    coordinates
        For each deme its x and y, in a spatial scenario.
    admixed
        The share of each deme's sample that has ancestry from all demes.
    block
        Put the selected SNPs side by side on one contig, so that a Potts prior can read the answer.
        Otherwise SNPs are shuffled and have no position.
    duplicates, siblings, contaminated
        How many such individuals are added; see `flaws`.
    """

    names: list[str]
    sizes: list[int]
    missing: list[float]
    coordinates: list[list[int]] | None = None
    admixed: float = 0.0
    block: bool = False
    duplicates: int = 0
    siblings: int = 0
    contaminated: int = 0


@dataclass(frozen=True, kw_only=True)
class Genome:
    """Chromosomes of `length` bases. The middle `cold_share` of each recombines little."""

    chromosomes: int
    length: int
    cm_per_mb: float
    cold_share: float


@dataclass(frozen=True, kw_only=True)
class Adaptation:
    """One of `linked.selection.KINDS`, and the bases that a neutral inversion spans, or 0."""

    kind: str
    inversion: int


@dataclass(frozen=True)
class Design:
    """One setting of a simulation, from the coalescent to the sample.

    Unlinked SNPs have neither `genome` nor `adaptation`.
    """

    ancestry: Ancestry
    evolution: Evolution
    sampling: Sampling
    genome: Genome | None = None
    adaptation: Adaptation | None = None
