"""The `genomes` section of the config, as the specs and files of its jobs."""

from dataclasses import dataclass
from typing import Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.common.words import in_words
from pcadapt_core.formats.identify import input_files
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.methods import METHODS
from pcadapt_core.study.pipeline.dataset_plan import checked_files


@dataclass(frozen=True)
class Genome:
    """One genome's settings, with the defaults filled in, and the files that it reads."""

    settings: dict[str, Any]
    genotype_files: list[str]
    annotation_files: list[str]

    @property
    def method(self) -> str:
        return str(self.settings["scan"]["method"])

    @property
    def n_parts(self) -> int:
        return len(self.settings["genotypes"])

    def files_of(self, part: int) -> list[str]:
        """Return what reading the part with this number, from 1, may need."""
        options = self.settings["read"]
        own = input_files(self.settings["genotypes"][part - 1], options.get("format"))
        return [str(path) for path in own + ReadOptions.files(options)]

    def read_spec(self, part: int) -> dict[str, Any]:
        return {"file": self.settings["genotypes"][part - 1], "read": self.settings["read"]}

    def spec(self) -> dict[str, Any]:
        return {key: self.settings[key] for key in ("seed", "read", "scan", "annotate")}


def plan_genome(name: str, section: dict[str, Any], seed: int) -> Genome:
    """The seed is the config's own, so that the command can give the same result."""
    settings: dict[str, Any] = {"read": {}, "annotate": {}, "seed": seed} | section
    settings["scan"] = {"method": "find"} | section.get("scan", {})
    try:
        if METHODS[settings["scan"]["method"]].modelling is None:
            able = [name for name, method in METHODS.items() if method.modelling]
            raise InputError(f"only {in_words(able)} can score each chromosome apart")
        return Genome(settings, *checked_files(settings, ""))
    except InputError as error:
        raise InputError(f"bad config: key 'genomes.{name}': {error}") from None
