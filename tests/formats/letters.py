"""A format that the package does not have: after a first line, a line of letters per individual."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Text
from pcadapt_core.common.options import option
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import FormatOptions


@dataclass(frozen=True, kw_only=True)
class LetterOptions(FormatOptions):
    alphabet: str = option("abc", Text(), "the letters of 0, 1 and 2")


def read_letters(path, options):
    # Imported here, since the command loads every description when it starts.
    from pcadapt_core import Genotypes
    from pcadapt_core.formats.text import TextFile

    _, *rows = (line for _, line in TextFile(path).lines())
    return Genotypes.from_dosages([[options.alphabet.index(call) for call in row] for row in rows])


FORMAT = Format(
    title="a letter per call",
    suffixes=(".letters",),
    reader=read_letters,
    options=LetterOptions,
    recognises=lambda path, start: start.startswith("LETTERS"),
)
