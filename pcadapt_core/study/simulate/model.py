"""Plain descriptions of a simulation's three stages. Every field is a JSON value."""

from dataclasses import dataclass

from pcadapt_core.study.simulate.graphs import Graph


@dataclass(frozen=True, kw_only=True)
class Ancestry:
    """The neutral phase, which gives the populations that found the forward phase.

    Attributes
    ----------
    haplotypes, age
        The genomes that are taken from each of these demes of the `graph`, so many generations
        ago. Frequencies that are read from h genomes have a false drift of 1 / h.
    whole_generations
        For so long, chromosomes go back generation by generation. Whole populations are sampled,
        for which the coalescent is at first both less exact and far slower.
    selfing
        The share of offspring that have one parent.
    """

    graph: Graph
    haplotypes: dict[str, int]
    min_maf: float
    age: int = 0
    whole_generations: int = 0
    selfing: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """The forward phase: `generations` of migration, selection and mating, at fixed `sizes`.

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
    scale
        One simulated individual and generation stand for so many, so crossovers are as many times
        more frequent. The other fields are already rescaled.
    """

    sizes: list[int]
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
    scale: float = 1.0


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
        How many such individuals are added; see `flawed_individuals`.
    environment
        For each deme, a variable that the data set carries.
    array_snps
        If not 0, only so many common SNPs of whole chromosomes are genotyped.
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
    environment: list[float] | None = None
    array_snps: int = 0


@dataclass(frozen=True, kw_only=True)
class Genome:
    """Chromosomes of `length` bases. The middle `cold_share` of each recombines little."""

    chromosomes: int
    length: int
    cm_per_mb: float
    cold_share: float


@dataclass(frozen=True, kw_only=True)
class Adaptation:
    """What happens to whole chromosomes, besides drift.

    Attributes
    ----------
    kind
        Of local adaptation: one of `linked.selection.KINDS`.
    inversion
        The bases that a neutral inversion spans, or 0.
    shared_sweeps
        The number of hard sweeps that are favoured everywhere.
    deleterious, deleterious_s
        The new harmful mutations in a diploid genome, and the fitness that each copy costs.
    new_mutations
        A neutral SNP that is lost arises anew, so that rare alleles do not run out.
    """

    kind: str
    inversion: int = 0
    shared_sweeps: int = 0
    deleterious: float = 0.0
    deleterious_s: float = 0.0
    new_mutations: bool = False


@dataclass(frozen=True, kw_only=True)
class Landscape:
    """A unit square that one deme fills. It is sampled in `side` by `side` cells.

    Attributes
    ----------
    dispersal
        The standard deviation of the distance from a parent to its offspring, along each axis.
    surface
        The environment: a "gradient" from west to east, or "patchy".
    """

    dispersal: float
    side: int
    surface: str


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
    landscape: Landscape | None = None
