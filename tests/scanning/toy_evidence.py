"""A whole test in one module: it takes one position for an outlier. Another looks ahead."""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.common.registry import Late
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.evidence import Evidence, Wording
from pcadapt_core.evidence.interface import GenomeScan, GenomeScorer, Scores, SnpScorer


@dataclass(frozen=True, kw_only=True)
class ToyOptions(OptionSet):
    toy_at: float = option(0, Number(0), "the position that the toy test favours")


class AtOnePosition(SnpScorer):
    def score(self, chunk):
        positions = chunk.data.snps["pos"].to_numpy()[chunk.data.tested]
        return Scores(np.where(positions == self.options.toy_at, 30.0, 0.0))


class NextRecord(GenomeScorer):
    def scan(self, table, measures):
        ahead = np.where(table.is_scored(slice(None)), np.roll(table.score, -1), np.nan)
        return GenomeScan(ahead, "Toy: looked ahead.")


EVIDENCE = Evidence(
    scorer=Late(__name__, "AtOnePosition"),
    options=ToyOptions,
    wording=Wording("a toy test at position {toy_at:g}", ("Toy A (2000) Toys 1:1.",)),
)
ALONG_THE_GENOME = Evidence(
    scorer=Late(__name__, "NextRecord"), wording=Wording("a look ahead"), needs=INDIVIDUALS
)
