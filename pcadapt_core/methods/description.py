"""What a method says of itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

from pcadapt_core.methods.options import ScanOptions

if TYPE_CHECKING:
    from pcadapt_core.data.interface import SnpData
    from pcadapt_core.methods.fit import Fit, Progress
    from pcadapt_core.methods.streaming.model import Model

_COMMON_COLUMNS = ("record", "chrom", "pos", "id", "status", "score")

Scoring = Callable[["SnpData", Any, "Progress"], "Fit"]
"""Scores the rows in `data.tested`, given the method's checked options."""
Modelling = Callable[["SnpData", Any], "Model"]
"""Fits on a sample of the SNPs of a whole genome, given those options."""


@dataclass(frozen=True, kw_only=True)
class Variant:
    """What differs in a method for one kind of data. `Method` describes the attributes."""

    scoring: Callable[[], Scoring] | None = None
    sentence: str | None = None
    references: tuple[str, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Method:
    """A scan, as the command, the config, the figures and the report know it.

    Attributes
    ----------
    title
        Its name in a figure's legend.
    options
        The class of its options.
    scoring
        Imports the code that does the work, and returns it.
    modelling
        Likewise for a method that streams, whose options are then `StreamOptions`.
    columns
        What it adds to `snps.tsv`. The first is also the `score`, and `score_label` names its axis.
    sentence
        Follows "We scanned ... using" in the report. Names in braces are options or estimates.
    needs_calls
        Whether it counts whole alleles, and so cannot take dosages.
    variants
        The further kinds of data that it takes, such as "pools" or "likelihoods".
    checks_samples
        Whether it sets bad individuals aside itself, so that one without calls is no error.
    """

    title: str
    options: type[ScanOptions]
    scoring: Callable[[], Scoring]
    columns: tuple[str, ...]
    score_label: str
    sentence: str
    modelling: Callable[[], Modelling] | None = None
    references: tuple[str, ...] = ()
    needs_populations: bool = False
    needs_calls: bool = False
    variants: Mapping[str, Variant] = field(default_factory=dict)
    checks_samples: bool = False

    def __post_init__(self) -> None:
        if taken := [name for name in self.columns if name in _COMMON_COLUMNS]:
            raise TypeError(f"{self.title} names a column {taken[0]}, which every result has")

    def can_scan(self, kind: str) -> bool:
        plain = ("hard calls",) if self.needs_calls else ("hard calls", "dosages")
        return kind in plain or kind in self.variants

    def for_data(self, kind: str | None) -> Self:
        """Return the method as it is for one kind of data."""
        changes = vars(self.variants.get(kind or "", Variant()))
        return replace(self, **{name: new for name, new in changes.items() if new is not None})

    @property
    def has_qvalues(self) -> bool:
        return "qvalue" in self.columns

    def takes(self, option: str) -> bool:
        return option in self.options.described()
