"""What `find` did, and what it found besides outliers, in words."""

from collections.abc import Iterator

import pandas as pd

from pcadapt_core.common.errors import listing
from pcadapt_core.common.words import counted
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.samples import REASONS
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.stats.components import NO_STRUCTURE

_BLOCK_MEANINGS = {
    "haplotype": "are inherited as one block, such as an inversion, a region of low recombination "
    "or a sweep; {n_with_0} individuals have its commoner form, {n_with_2} the other, and "
    "{n_with_1} are in between",
    "sex_linked": "look sex-linked: they split the individuals into {n_with_1} that are "
    "heterozygous and {n_with_0} that are homozygous",
    "batch": "look like a sequencing batch, or sex: a factor rests on these few SNPs, and "
    "sets {n_with_1} individuals apart from the other {n_with_0}",
}
_SPECIAL = {"sex_linked": "on sex chromosomes", "organelle": "on organelles or haploid contigs"}
# A few paralogs are in any data set, and their flags are enough.
_MANY_PARALOGS = 0.01
# With the r^2 between dosages below this share of the true one, blocks may be missed.
_FAINT = 0.7
_MOST_BLOCKS_NAMED, _UNRELATED = 3, 0.1


def steps_taken(
    options: FindOptions,
    samples: pd.DataFrame,
    found: FittedStructure,
    groups_used: int,
    *,
    has_map: bool = True,
) -> list[str]:
    paralogs = "paralogs, " if found.axes.data.has_calls else ""
    return [
        _samples(options, samples),
        _linkage(options, found, has_map),
        _blocks(options, found),
        f"Structure: K = {found.axes.structure.K}, "
        + ("chosen from the data" if options.K == "auto" else "as given")
        + f", fitted on {counted(int(found.fitted.sum()), 'SNP')}.",
        f"Scan: on the factors, and on the frequencies of your {groups_used} populations or sites."
        if groups_used
        else "Scan: on the factors alone; no populations or sites were used.",
        f"Artefacts: outliers were checked for {paralogs}null "
        "alleles, strand flips, batches and unmapped blocks."
        if options.artefact_checks
        else "Artefacts: not checked.",
    ]


def _samples(options: FindOptions, samples: pd.DataFrame) -> str:
    if not options.sample_checks:
        return "Samples: not checked."
    kept = (samples["status"] == "ok").sum()
    return f"Samples: {kept:,} of {len(samples):,} individuals shaped the fit and the scores."


def _linkage(options: FindOptions, found: FittedStructure, has_map: bool) -> str:
    if not found.reach:
        return "Linkage: none was seen between neighbouring SNPs, so they were not thinned."
    done = (
        "were thinned for the fit, and all were scored" if options.thinning else "were not thinned"
    )
    return f"Linkage: {reach_in_words(found.reach, has_map)}. SNPs {done}."


def reach_in_words(reach: int, has_map: bool) -> str:
    distance = f"{float(f'{reach:.2g}'):,.0f} {'bases' if has_map else 'records'}"
    stand_in = "" if has_map else "the file has no map, so its order stood in for one; "
    return f"{stand_in}it fades within about {distance}"


def _blocks(options: FindOptions, found: FittedStructure) -> str:
    if not options.block_checks:
        return "Blocks: not looked for."
    if not found.blocks:
        is_faint = found.axes.data.attenuation < _FAINT
        return "Blocks: none was found" + ("; so few reads can hide them." if is_faint else ".")
    return f"Blocks: {len(found.blocks)} found and left out of the fit; see blocks.tsv."


def sample_warnings(samples: pd.DataFrame) -> Iterator[str]:
    for status, reason in REASONS.items():
        rows = samples[samples["status"] == status]
        names = listing(rows["id"], 8)
        if status in ("duplicate", "relative"):
            pairs = [f"{row.id!r} (of {row.closest!r})" for row in rows.head(8).itertuples()]
            names = ", ".join(pairs) + (f" and {len(rows) - 8} more" if len(rows) > 8 else "")
        if len(rows):
            yield f"Set aside {reason}: {names}."
    if "population" in samples:
        kept = (samples["status"] == "ok").groupby(samples["population"], observed=True).any()
        if not kept.all():
            yield (
                f"Set aside in this way: everybody in {listing(kept.index[~kept])}. Selection "
                "there cannot be found; --no-sample-checks keeps them."
            )


def takeover_warnings(found: FittedStructure) -> Iterator[str]:
    """Name the runs that were left out, once for each contig that has no block."""
    data, named = found.axes.data, set[str]()
    with_blocks = {block.contig for block in found.blocks}
    for takeover in found.takeovers:
        run = data.snps.iloc[takeover.rows]
        if (contig := run["chrom"].iloc[0]) in named | with_blocks or len(
            named
        ) == _MOST_BLOCKS_NAMED:
            continue
        named.add(contig)
        cause = "It may be a region of low recombination"
        if found.groups and found.groups.explained(takeover.component[:, None])[0] < _UNRELATED:
            cause = (
                "That factor was unrelated to the populations. It may be a region of low "
                "recombination, or the samples may be in another order there"
            )
        yield (
            f"One region took over a factor: {contig}:{run['pos'].min()}-{run['pos'].max()} held "
            f"{takeover.share:.0%} of its loadings. {cause}. It was left out of the fit, and is "
            "still scored."
        )


def structure_warnings(warnings: list[str], groups_used: int) -> list[str]:
    """The user's populations can differ at a SNP though no factor tells them apart."""
    with_groups = (
        "No factor stands out from noise. Any outliers rest on the allele frequencies of your "
        "populations alone."
    )
    return [with_groups if groups_used and text == NO_STRUCTURE else text for text in warnings]


def snp_warnings(
    found: FittedStructure, blocks: pd.DataFrame, counts: dict[str, int]
) -> Iterator[str]:
    named = (blocks["kind"] != "haplotype") | (blocks["block"] <= _MOST_BLOCKS_NAMED)
    for row in blocks[named].to_dict("records"):
        where = "with no place in common"
        if pd.notna(row["chrom"]):
            where = f"at {row['chrom']}:{row['start']}-{row['end']}"
        meaning = _BLOCK_MEANINGS[row["kind"]].format_map(row)
        if row["kind"] != "haplotype" and row["r2_on_populations"] < _UNRELATED:
            meaning += (
                f". That is unrelated to the populations (R^2 = {row['r2_on_populations']:.2f})"
            )
        if row["kind"] == "sex_linked" and pd.isna(row["chrom"]):
            meaning += ". If it is not their sex, a factor rests on few SNPs of a sequencing batch"
        yield (
            f"Block {row['block']}: {row['n_snps']:,} SNPs {where} {meaning}. So that they "
            "take over no factor, these SNPs were left out of the fit. They are still scored."
        )
    yield from takeover_warnings(found)
    for flag in filter(counts.get, _SPECIAL):
        yield (
            f"{counted(counts[flag], 'SNP')} {_SPECIAL[flag]} were left out of the fit, and are "
            f"flagged {flag}. They drift faster, so an outlier there need not be adaptive."
        )
    if (share := counts["paralog"] / counts["ok"]) > _MANY_PARALOGS:
        yield (
            f"{share:.0%} of the SNPs have a large excess of heterozygotes, as collapsed paralogs "
            "do. They were left out of the fit, and are flagged paralog."
        )
