"""What reading has to tell the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from pcadapt_core.data.interface import SnpData

Data = TypeVar("Data", bound=SnpData)


@dataclass
class Remarks:
    """`notes` say how the files were understood, and `warnings` what may be wrong with them."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, source: Mapping[str, Any]) -> "Remarks":
        return cls(list(source.get("notes", [])), list(source.get("warnings", [])))

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def added_to(self, data: Data) -> Data:
        """Return the data with these remarks in their `source`, after those that they had."""
        earlier = Remarks.of(data.source)
        together = {
            "notes": list(dict.fromkeys(earlier.notes + self.notes)),
            "warnings": list(dict.fromkeys(earlier.warnings + self.warnings)),
        }
        return replace(data, source=data.source | together)
