"""Telling the format of an input, and the files that make it up."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.genotypes import FORMATS
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.options import FilePath, check_format
from pcadapt_core.formats.text import plain_path, require_file, start_of


class Input(NamedTuple):
    path: Path
    name: str

    @property
    def format(self) -> Format:
        return FORMATS[self.name]

    @property
    def files(self) -> list[Path]:
        return self.format.files(self.path)


def identify(given: FilePath, stated: str | None = None) -> Input:
    """Take the stated format, or else one that recognises the file, or else that of its suffix."""
    path = Path(given)
    for suffix in (".bed", ".pgen"):  # A prefix, as PLINK takes it.
        if not path.exists() and Path(f"{path}{suffix}").exists():
            path = Path(f"{path}{suffix}")
    require_file(path)
    name = stated or _by_contents(path) or _by_suffix(path)
    if name is None:
        raise InputError(
            f"the format of {path} cannot be told from its name or its start; give --format with "
            f"one of {', '.join(FORMATS)}, or convert it to VCF (a workbook, to CSV UTF-8)"
        )
    check_format(name)
    return Input(path, name)


def input_files(path: FilePath, format: str | None = None) -> list[Path]:
    """Return the files that make up one input."""
    return identify(path, format).files


def may_have_populations(paths: Sequence[FilePath], format: str | None = None) -> bool:
    return any(identify(path, format).format.may_have_populations for path in paths)


def _by_contents(path: Path) -> str | None:
    start = start_of(path)
    return next((name for name, form in FORMATS.items() if form.recognises(path, start)), None)


def _by_suffix(path: Path) -> str | None:
    """The longest suffix that fits decides."""
    ending = plain_path(path).name.lower()
    fitting = {
        suffix: name
        for name, form in FORMATS.items()
        for suffix in form.suffixes
        if ending.endswith(suffix)
    }
    return fitting[max(fitting, key=len)] if fitting else None
