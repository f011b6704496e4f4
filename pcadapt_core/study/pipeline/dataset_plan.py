"""The `datasets` and `genomes` sections of the config, as the specs and files of their jobs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcadapt_core.common.kinds import File
from pcadapt_core.common.messages import InputError, in_words
from pcadapt_core.common.options import OptionSet
from pcadapt_core.formats.identify import input_files
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.text import require_file
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.scanning.methods import DEFAULT_METHOD, METHODS, resolve_options
from pcadapt_core.study.pipeline.seeds import derive_seed

# The paper's name for each table of a scan, and the annotation that it needs.
_PAPER_TABLES = {
    "table_1": ("top_per_factor", None),
    "table_S1": ("outliers", None),
    "table_S3": ("enrichment", "gene_sets"),
    "table_S4": ("gwas_overlap", "gwas"),
}

TABLES_OF_A_CASE = ("truth", "known", "environment")


@dataclass(frozen=True)
class Dataset:
    """One data set's settings, with the defaults filled in, and the files that it reads."""

    settings: dict[str, Any]
    genotype_files: list[str]
    annotation_files: list[str]

    @property
    def method(self) -> str:
        return str(self.settings["scan"].get("method", DEFAULT_METHOD))

    @property
    def outputs(self) -> list[str]:
        """The files that the target `datasets` asks for. Without factors, there are fewer."""
        files = ["figure_5.png", "mse.tsv", *(f"{table}.tsv" for table in self.tables)]
        if not METHODS[self.method].takes("K"):
            files.remove("figure_5.png")
        if "factor" not in METHODS[self.method].columns:
            files.remove("table_1.tsv")
        return files

    @property
    def tables(self) -> dict[str, str]:
        given = {None, *self.settings["annotate"]}
        return {name: table for name, (table, needs) in _PAPER_TABLES.items() if needs in given}

    def spec(self, *keys: str, **changes: Any) -> dict[str, Any]:
        common = ("label", "seed", "is_stand_in", "genotypes", "read", "scan")
        return {key: self.settings[key] for key in (*common, *keys)} | changes

    def wide_spec(self) -> dict[str, Any]:
        """The scan with the largest K of the MSE curve, for the further factors of Figure S6."""
        return self.spec(
            scan=self.settings["scan"] | {"K": max(self.settings["mse_K"])}, annotate={}
        )


def plan_dataset(name: str, section: dict[str, Any], seed: int, folder: str) -> Dataset:
    """Check one data set. A stand-in's genotypes will be made in `folder`."""
    defaults: dict[str, Any] = {
        "label": name,
        "read": {},
        "scan": {},
        "annotate": {},
        "mse_chains": 2,
    }
    settings: dict[str, Any] = defaults | {"mse_K": list(range(1, 9))} | section
    settings |= {"seed": derive_seed(seed, f"dataset/{name}"), "is_stand_in": "stand_in" in section}
    try:
        return Dataset(settings, *checked_files(settings, folder))
    except InputError as error:
        raise InputError(f"bad config: key 'datasets.{name}': {error}") from None


def checked_files(settings: dict[str, Any], folder: str) -> tuple[list[str], list[str]]:
    """Check the options of a scan, and return the files of its genotypes and of its annotation."""
    files = _genotype_files(settings, folder)
    ReadOptions.checked(settings["read"])
    AnnotateOptions.checked(settings["annotate"])
    options = dict(settings["scan"])
    resolve_options(options.pop("method", DEFAULT_METHOD), options)
    annotation = _existing(settings["annotate"], file_options(AnnotateOptions))
    _refuse_braces([*files, *annotation])
    return files, annotation


def on_disk_files(spec: dict[str, Any]) -> list[str]:
    """Check a study's case on disk, and return the files that it reads."""
    try:
        ReadOptions.checked(spec["read"])
        files = _genotype_files(spec, "") + _existing(spec, TABLES_OF_A_CASE)
        _refuse_braces(files)
    except InputError as error:
        raise InputError(f"bad config: key '{spec['key']}': {error}") from None
    return files


def _refuse_braces(paths: list[str]) -> None:
    for path in paths:
        if "{" in path:
            raise InputError(
                f"Snakemake would take the braces in {path} for a wildcard; "
                "rename it, or give the path of a link to it"
            )


def _genotype_files(settings: dict[str, Any], folder: str) -> list[str]:
    if ("stand_in" in settings) == ("genotypes" in settings):
        raise InputError("give either 'genotypes' or 'stand_in'")
    side_files = [str(require_file(path)) for path in ReadOptions.files(settings["read"])]
    if "genotypes" in settings:
        form = settings["read"].get("format")
        return [
            str(f) for path in settings["genotypes"] for f in input_files(path, form)
        ] + side_files
    _refuse_braces(_existing(settings["stand_in"], ("counts", "snps", "sites")))
    if "stand-in" not in settings["label"].lower():
        settings["label"] += " (stand-in)"
    settings["genotypes"] = [f"{folder}/genotypes.bed"]
    settings["read"] = {"pops": f"{folder}/samples.tsv"} | settings["read"]
    made = [f"{folder}/genotypes.{suffix}" for suffix in ("bed", "bim", "fam")]
    return [*made, f"{folder}/samples.tsv", *side_files]


def file_options(options: type[OptionSet]) -> tuple[str, ...]:
    return tuple(
        name for name, known in options.described().items() if isinstance(known.kind, File)
    )


def _existing(section: dict[str, Any], keys: tuple[str, ...]) -> list[str]:
    return [str(require_file(Path(section[key]))) for key in keys if key in section]


TABLES_OF_A_CASE = ("truth", "known", "environment")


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
        if not METHODS[settings["scan"]["method"]].evidence:
            able = [name for name, method in METHODS.items() if method.evidence]
            raise InputError(f"only {in_words(able)} can score each chromosome apart")
        return Genome(settings, *checked_files(settings, ""))
    except InputError as error:
        raise InputError(f"bad config: key 'genomes.{name}': {error}") from None
