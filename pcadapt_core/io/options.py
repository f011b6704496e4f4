"""The options of `read`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import Literal

from pcadapt_core.errors import InputError
from pcadapt_core.memory import available_gb
from pcadapt_core.packing import MAX_PLOIDY

FilePath = str | PathLike[str]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Checked options; `pcadapt scan --help` and docs/formats.md explain each."""

    format: str | None = None
    ploidy: int | None = None
    rows: Literal["snps", "samples"] | None = None
    multiallelic: Literal["skip", "merge"] = "skip"
    pass_only: bool = False
    sample_ids: FilePath | None = None
    pops: FilePath | None = None
    pop_column: str | None = None
    coords: FilePath | None = None
    keep: FilePath | None = None
    remove: FilePath | None = None
    contigs: Sequence[str] = ()
    exclude_contigs: Sequence[str] = ()
    max_missing: float = 1.0
    max_sample_missing: float = 1.0
    memory_gb: float = field(default_factory=available_gb)

    def __post_init__(self) -> None:
        checks = {
            "ploidy": (self.ploidy in (None, *range(1, MAX_PLOIDY + 1)), f"from 1 to {MAX_PLOIDY}"),
            "rows": (self.rows in (None, "snps", "samples"), "'snps' or 'samples'"),
            "multiallelic": (self.multiallelic in ("skip", "merge"), "'skip' or 'merge'"),
            "contigs": (not isinstance(self.contigs, str), "a list of names"),
            "exclude_contigs": (not isinstance(self.exclude_contigs, str), "a list of names"),
            "max_missing": (0 <= self.max_missing <= 1, "a share from 0 to 1"),
            "max_sample_missing": (0 <= self.max_sample_missing <= 1, "a share from 0 to 1"),
            "memory_gb": (self.memory_gb > 0, "positive"),
        }
        for name, (valid, expected) in checks.items():
            if not valid:
                raise InputError(f"{name} must be {expected}, not {getattr(self, name)!r}")
        if self.pop_column is not None and self.pops is None:
            raise InputError("the option pop_column applies only together with pops")
