"""The options of `read`. docs/formats.md says more of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

from pcadapt_core.common.kinds import SHARE, File, Names, Text, Whole
from pcadapt_core.common.messages import InputError, in_words, near_miss
from pcadapt_core.common.options import Option, OptionSet, check_alike, option
from pcadapt_core.data import LEAST_DEPTH
from pcadapt_core.formats.genotypes import FORMATS
from pcadapt_core.formats.genotypes.options import FormatOptions

FilePath = str | PathLike[str]

POOL_FILTERS = ("min_depth", "max_depth", "min_count")
LEAST_COUNT = 3
"""The default for reads. Counts of alleles have no errors of sequencing, and it is then 1."""


@dataclass(frozen=True, kw_only=True)
class FilterOptions(OptionSet):
    keep: FilePath | None = option(None, File(), "use only the individuals listed")
    remove: FilePath | None = option(None, File(), "leave out the individuals listed")
    contigs: Sequence[str] = option((), Names(), "test only these contigs")
    exclude_contigs: Sequence[str] = option((), Names(), "do not test these contigs")
    max_missing: float = option(1.0, SHARE, "do not test SNPs with a larger share of missing calls")
    max_sample_missing: float = option(1.0, SHARE, "leave out individuals with a larger share")
    min_depth: int | None = option(
        None,
        Whole(1),
        f"for pools: one with fewer reads at a SNP is missing there (default: {LEAST_DEPTH})",
    )
    max_depth: int | None = option(
        None, Whole(1), "for pools: do not test SNPs with a larger mean depth (default: no limit)"
    )
    min_count: int | None = option(
        None,
        Whole(1),
        "for pools: do not test SNPs whose minor allele has fewer reads in all pools together "
        f"(default: {LEAST_COUNT})",
    )


@dataclass(frozen=True, kw_only=True)
class ReadOptions(FilterOptions, FormatOptions):
    """Holds what applies to every format, and describes and checks what any of them takes."""

    pops: FilePath | None = option(None, File(), "table of each individual's id and population")
    pop_column: str | None = option(
        None, Text(), "the heading or number of the population column", needs="pops"
    )
    id_column: str | None = option(
        None, Text(), "the heading or number of the ids, in each table of individuals that has it"
    )
    coords: FilePath | None = option(
        None, File(), "table of longitude and latitude, by individual or population"
    )
    env: FilePath | None = option(
        None, File(), "for find: table of the environment, by individual, population or pool"
    )
    env_columns: Sequence[str] = option(
        (), Names(), "the headings of its variables (default: all that fit)", needs="env"
    )
    format: str | None = option(None, Text(), "(default: told from the file)")

    def __post_init__(self) -> None:
        super().__post_init__()
        tables = (self.pops, self.coords, self.env, self.keep, self.remove)
        if self.id_column is not None and not any(tables):
            raise InputError(
                "the option id_column applies only with pops, coords, env, keep or remove"
            )
        if self.format is not None:
            check_format(self.format)

    @classmethod
    def described(cls) -> dict[str, Option]:
        shared = super().described()
        help = f"{in_words(FORMATS, 'or')} {shared['format'].help}"
        return shared | {"format": replace(shared["format"], help=help)} | format_options()

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        for form in FORMATS.values():
            form.settings(given)
        of_formats = format_options()
        return super().checked({name: given[name] for name in given if name not in of_formats})

    @classmethod
    def files(cls, given: Mapping[str, Any]) -> list[Path]:
        """Return the files that the given options name."""
        named = [name for name, known in cls.described().items() if isinstance(known.kind, File)]
        return [Path(given[name]) for name in named if isinstance(given.get(name), str | PathLike)]


def format_options() -> dict[str, Option]:
    """Return the options that only some formats take. The help of each starts with their names."""
    declarations: dict[str, dict[str, Option]] = {}
    for key, form in FORMATS.items():
        for name, known in form.options.described().items():
            declarations.setdefault(name, {})[key] = known
    options, of_every_format = {}, FormatOptions.described()
    for name, by_format in declarations.items():
        if name not in of_every_format:
            check_alike(by_format)
            known = list(by_format.values())[-1]
            options[name] = replace(known, help=f"for {in_words(by_format)}: {known.help}")
    return options


def check_format(name: str) -> None:
    if name not in FORMATS:
        raise InputError(
            f"there is no format {name!r}{near_miss(name, FORMATS)}; give --format with one of "
            f"{', '.join(FORMATS)}"
        )
