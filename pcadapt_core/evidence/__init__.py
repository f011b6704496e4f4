"""The tests that a scan can make: what each says of itself, and in `EVIDENCE` those of `find`.

Flags, the config's schema and the report derive from a description. It loads no numerical library,
so that the command's help comes at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pcadapt_core.common.options import OptionSet
from pcadapt_core.common.registry import Late, Registry
from pcadapt_core.data import Need

LUU_2017 = "Luu K, Bazin E, Blum MGB (2017) Mol Ecol Resour 17:67. doi:10.1111/1755-0998.12592"


@dataclass(frozen=True)
class Wording:
    """The `sentence` follows "We scanned ... using". Names in braces are options or estimates."""

    sentence: str
    references: tuple[str, ...] = ()
    by_kind: Mapping[str, "Wording"] = field(default_factory=dict)

    def for_data(self, kind: str) -> "Wording":
        return self.by_kind.get(kind, self)


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One test, whose name in its table starts the names of its own columns.

    Attributes
    ----------
    scorer
        Its class of `evidence.interface.Scorer`.
    options
        They join those of each method that has this evidence.
    needs
        Without it, the test is skipped, and the run says so unless it `is_optional`.
    """

    scorer: Late
    wording: Wording
    options: type[OptionSet] = OptionSet
    needs: Need | None = None
    is_optional: bool = False


EVIDENCE: Registry[Evidence] = Registry(
    "EVIDENCE",
    {
        "outlier": "pcadapt_core.evidence.outlier",
        "env": "pcadapt_core.evidence.environment",
        "window": "pcadapt_core.evidence.windows",
    },
)
