"""Blocks, such as inversions: they are kept out of the fit, flagged if suspect, and described."""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.checks.block_search import find_blocks
from pcadapt_core.checks.interface import Candidates, Check, Findings
from pcadapt_core.common.arrays import Mask
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.model import components
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.interface import Chunk
from pcadapt_core.model.ld import LdBlock

_FLAGS = {"sex_linked": "sex_linked", "batch": "batch", "haplotype": "inversion"}
_MEANINGS = {
    "haplotype": "are inherited as one block, such as an inversion, a region of low recombination "
    "or a sweep; {0} individuals have its commoner form, {2} the other, and {1} are in between",
    "sex_linked": "look sex-linked: they split the individuals into {1} that are heterozygous and "
    "{0} that are homozygous",
    "batch": "look like a sequencing batch, or sex: a factor rests on these few SNPs, and sets {1} "
    "individuals apart from the other {0}",
}


@dataclass(frozen=True)
class Tuning:
    faint: float = tuned(0.7, "if dosages show less of the true r^2, blocks may be missed")


class LdBlocks(Check):
    looks_for = "blocks"
    switch = "block_checks"
    needs = INDIVIDUALS

    def check_snps(self, sample: FitSample, rng: np.random.Generator) -> None:
        sample.ld_blocks = find_blocks(sample, rng)
        for block in sample.ld_blocks:
            sample.leave_out(block.extent(sample.data))

    def flag_snps(self, chunk: Chunk) -> dict[str, Mask]:
        flags = {flag: np.zeros(len(chunk.maf), bool) for flag in _FLAGS.values()}
        for block in chunk.ld_blocks:
            flags[_FLAGS[block.kind]] |= block.suspects(chunk.data)
        return flags

    def review(self, candidates: Candidates) -> Findings:
        if not (blocks := candidates.chunk.ld_blocks):
            is_faint = candidates.data.dosage_r2 < Tuning.faint
            doubt = "; so few reads can hide them" if is_faint else ""
            return Findings(step=f"Blocks: none was found{doubt}.")
        warnings = [
            _described(candidates, number, block)
            for number, block in enumerate(blocks, start=1)
            if block.kind != "haplotype" or number <= components.Tuning.most_named
        ]
        some = f"the warnings describe {len(warnings)}, and " * (len(warnings) < len(blocks))
        step = f"Blocks: {len(blocks)} found and left out of the fit; {some}blocks.tsv has all."
        return Findings(warnings=warnings, step=step)


def _described(candidates: Candidates, number: int, block: LdBlock) -> str:
    has_place = block.contig is not None
    where = "that do not lie together"
    if has_place:
        positions = candidates.data.snps["pos"].iloc[candidates.data.tested[block.members]]
        where = f"at {block.contig}:{positions.min()}-{positions.max()}"
    meaning, r2 = (
        _MEANINGS[block.kind].format(*np.bincount(block.copies, minlength=3)),
        block.r2_on_groups,
    )
    if block.kind != "haplotype" and r2 is not None and r2 < components.Tuning.unrelated:
        meaning += f". That is unrelated to the populations (R^2 = {r2:.2f})"
    if block.kind == "sex_linked" and not has_place:
        meaning += ". If it is not their sex, a factor rests on few SNPs of a sequencing batch"
    return (
        f"Block {number}: {len(block.members):,} SNPs {where} {meaning}. So that they take over "
        "no factor, these SNPs were left out of the fit. They are still scored."
    )
