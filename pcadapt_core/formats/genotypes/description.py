"""What a format says of itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcadapt_core.formats.genotypes.options import FormatOptions


def _alone(path: Path) -> list[Path]:
    return [path]


def _never(path: Path, start: str) -> bool:
    return False


@dataclass(frozen=True, kw_only=True)
class Format:
    """A format of genotypes, as the command, the config and the report know it.

    Attributes
    ----------
    title
        Its name in the report.
    suffixes
        The endings that select it, in lower case and without that of any compression.
    reader
        Gives the `SnpData` of one input, from its path and the format's checked options.
    options
        The class of its options.
    files
        Given any file of an input, returns them all, the one with the calls first.
    recognises
        Given a file and the start of its text, whether it is surely of this format. That outranks
        the suffix.
    may_have_populations
        Whether its reader may give each individual a `population`.
    streams
        Whether its reader also takes a `Spooling`, and gives `DiskData`.
    """

    title: str
    suffixes: tuple[str, ...]
    reader: Callable[..., Any]
    options: type[FormatOptions] = FormatOptions
    files: Callable[[Path], list[Path]] = _alone
    recognises: Callable[[Path, str], bool] = _never
    may_have_populations: bool = False
    streams: bool = False

    def takes(self, option: str) -> bool:
        return option in self.options.described()

    def settings(self, given: Mapping[str, Any]) -> FormatOptions:
        """Check those of the given options that this format takes, and fill in its defaults."""
        return self.options.checked({name: given[name] for name in given if self.takes(name)})
