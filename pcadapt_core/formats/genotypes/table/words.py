"""Plain words among the names of SNPs, which may be genes or may describe the individuals."""

import re
from pathlib import Path

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.formats.genotypes.options import TableOptions
from pcadapt_core.formats.remarks import Remarks

_WORD = re.compile(r"[\W_]*[^\W\d_]\D*")


def is_word(name: str) -> bool:
    return _WORD.fullmatch(name) is not None


def check_words(path: Path, names: list[str], options: TableOptions) -> Remarks:
    """Refuse a few words before or after the SNPs, where traits are put; warn of those between."""
    words = [] if options.plain_words else list(filter(is_word, names))
    if not words or 3 * len(words) > len(names):
        return Remarks()
    if is_word(names[0]) or is_word(names[-1]):
        example = next(name for name in names if not is_word(name))
        raise InputError(
            f"{path}: among names such as {example!r}, {listing(words)} may describe the "
            "individuals or be SNPs; give --plain-words skip or --plain-words snps"
        )
    warning = f"In {path.name}, SNPs have plain names: {listing(words)}. If they are no SNPs, give"
    return Remarks(warnings=[f"{warning} --plain-words skip."])
