"""From the config to the scans of the sweep and of each study."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.dataset_plan import TABLES_OF_A_CASE, file_options
from pcadapt_core.study.pipeline.designs import CALLS, Design, designs
from pcadapt_core.study.pipeline.jobs import Jobs, spelt
from pcadapt_core.study.pipeline.scans import Scans
from pcadapt_core.study.pipeline.seeds import derive_seed
from pcadapt_core.study.simulate.settings import Settings

PAPERS_MODEL = "factor"
"""The method whose chains and sample sizes the paper's figures show."""
ON_DISK = "on_disk"
"""In a job's name, it stands where a simulation has its scenario."""
NOT_CALLS = "reads"
"""In the name of a data set on disk that PLINK files cannot hold. Its scans read the original."""
SWEPT = ("T", "n_per_deme", "s", "Ne", "migration")
_OF_DATA_ON_DISK = ("genotypes", "read", "kind", "truth", "truth_column", "known", "environment")

Row = dict[str, Any]
"""One scan: its settings as table columns, and the names of its `scan` and `sample` jobs."""


class Plan:
    """`sweep` and `studies[name]` list the scans behind each table; `jobs` says how to run them."""

    def __init__(self, config: Config) -> None:
        self._config, self._scans, self.jobs = config, Scans(config), Jobs(config)
        self.sweep = [row for scenario in config["scenarios"] for row in self._sweep(scenario)]
        self.studies = {name: list(self._study(name)) for name in config["studies"]}

    def _sweep(self, scenario: str) -> Iterator[Row]:
        config, lists = self._config, self.jobs.values(scenario)
        reference = self.jobs.defaults(scenario)
        keys = [key for key in SWEPT if key in reference]
        methods = self._scans.listed(config[scenario]["methods"], f"{scenario}.methods")
        methods = [method for method in methods if self._scans.can_scan(method, CALLS)]
        every_K = list(dict.fromkeys([*config["sweep"]["K"], reference["paper_K"]]))
        smaller = set(config[scenario].get("smaller_samples", [])) - set(lists["n_per_deme"])
        more_chains = list(range(2, config["chains"] + 1))
        for replicate in range(1, config["replicates"] + 1):
            for values in itertools.product(*(lists[key] for key in keys)):
                settings = reference | dict(zip(keys, values, strict=True))
                data = self._simulated(scenario, settings, replicate)
                for method in methods:
                    if replicate > self._most_replicates(method):
                        continue
                    repeated = method == PAPERS_MODEL and replicate == 1 and settings == reference
                    for K in every_K if self._scans.takes_K(method) else [None]:
                        yield self._scan(data, method, K, {})
                        if repeated and more_chains:
                            yield self._scan(data, method, K, {}, more_chains)
            for size in sorted(smaller):
                data = self._simulated(scenario, reference | {"n_per_deme": size}, replicate)
                yield self._scan(data, PAPERS_MODEL, reference["paper_K"], {})

    def _most_replicates(self, method: str) -> int:
        """A slow method's section may keep it to the first few of the sweep."""
        if method in METHODS and "replicates" in self._config.get(method, {}):
            return int(self._config[method]["replicates"])
        return int(self._config["replicates"])

    def _study(self, name: str) -> Iterator[Row]:
        study = self._config["studies"][name]
        methods = self._scans.listed(study["methods"], f"studies.{name}.methods")
        shared = {"two_sided": study.get("two_sided", False), "note": study.get("note")}
        for label, case in study["cases"].items():
            runs = itertools.product(designs(study), self._data_sets(name, label), methods)
            for design, data, method in runs:
                if design and data["kind"] != CALLS:
                    continue
                kind = design["kind"] if design else data["kind"]
                if not self._scans.can_scan(method, kind, data["has_environment"]):
                    continue
                K = data["paper_K"]
                if not self._scans.takes_K(method):
                    K = None
                elif K is None or (study["auto_K"] and self._scans.chooses_K(method)):
                    K = "auto"
                row = self._scan(data, method, K, case, design=design)
                yield row | _case_columns(study, label, data, design) | shared

    def _data_sets(self, study: str, label: str) -> list[Row]:
        """Return a case's replicates at each sample size, or its one data set on disk."""
        section, where = self._config["studies"][study], f"studies.{study}.cases.{label}"
        given = {key: value for key, value in section["cases"][label].items() if key not in METHODS}
        folder = Path(section.get("folder", ""))
        if not (scenario := given.pop("scenario", None)):
            return [self._on_disk(study, spelt(label), given, folder, where)]
        settings = self.jobs.defaults(scenario)
        _refuse(given.keys() - settings.keys(), where, scenario)
        if "model" in given:
            given["model"] = str(folder / given["model"])
        settings |= given
        return [
            self._simulated(scenario, settings | {"n_per_deme": size}, replicate)
            for size in section.get("n_per_deme", [settings["n_per_deme"]])
            for replicate in range(1, section.get("replicates", self._config["replicates"]) + 1)
        ]

    def _on_disk(self, study: str, label: str, given: Config, folder: Path, where: str) -> Row:
        if "genotypes" not in given or ("truth" in given) == ("known" in given):
            raise InputError(
                f"bad config: key '{where}' needs a scenario, or genotypes and truth, "
                "or genotypes and known"
            )
        _refuse(given.keys() - {*_OF_DATA_ON_DISK, "near", "paper_K"}, where, "data on disk")
        spec = {"read": {}, "kind": CALLS, "truth_column": "selected", "key": where}
        spec |= {key: given[key] for key in _OF_DATA_ON_DISK if key in given}
        spec = _in_folder(spec | {"by_region": "near" in given}, folder)
        name = f"{study}/{label}" if spec["kind"] == CALLS else f"{study}/{NOT_CALLS}/{label}"
        return _data_row(ON_DISK, given, 1) | {
            "sample": self.jobs.add("sample", f"{ON_DISK}/{name}", spec),
            "individuals": None,
            "kind": spec["kind"],
            "has_environment": "environment" in given,
            "known": "known" in given,
        }

    def _simulated(self, scenario: str, settings: Settings, replicate: int) -> Row:
        sample = self.jobs.sample(scenario, settings, replicate)
        design = self.jobs.design(scenario, settings)
        return _data_row(scenario, settings, replicate) | {
            "sample": sample,
            "individuals": sum(design["sampling"]["sizes"]),
            "kind": CALLS,
            "has_environment": bool(design["landscape"] or design["sampling"]["environment"]),
            "known": False,
        }

    def _scan(
        self,
        data: Row,
        method: str,
        K: int | str | None,
        case: Config,
        more_chains: list[int] | None = None,
        design: Design | None = None,
    ) -> Row:
        """Add one scan, or the job for all chains after the first."""
        individuals, sample = data["individuals"], data["sample"]
        if isinstance(K, int) and individuals is not None and individuals - 2 < K:
            raise InputError(f"bad config: key 'K': {K} is too many for {individuals} individuals")
        name, spec = self._scans.job(method, K, case)
        if data["kind"] != CALLS:
            source = self.jobs.stages["sample"][sample].spec
            spec |= {"source": {key: source[key] for key in ("genotypes", "read")}}
        if design:
            # Every method gets the same reads.
            seed = derive_seed(self._config["seed"], f"reads/{sample}/{design['tag']}")
            reads = {key: value for key, value in design.items() if key not in ("label", "series")}
            name, spec = f"{design['tag']}_{name}", spec | {"reads": reads | {"seed": seed}}
        if more_chains:
            name += "_chains"
        scan = self.jobs.add(
            "scan", f"{sample}/{name}", spec | {"chains": more_chains or [1]}, sample
        )
        return data | {"method": method, "K": K, "scan": scan}


def _data_row(scenario: str, settings: Settings, replicate: int) -> Row:
    columns = {key: settings.get(key) for key in (*SWEPT, "paper_K", "near")}
    if "T" in settings:
        columns["T_paper"] = settings["T"] / settings["generations"]
    return {"scenario": scenario, "replicate": replicate} | columns


def _case_columns(study: Config, label: str, data: Row, design: Design | None) -> Row:
    """Name the case in full. Where it is a point of a curve, say which."""
    sizes = (
        [f"{data['n_per_deme']} per deme"] if "n_per_deme" in study and data["n_per_deme"] else []
    )
    case = ", ".join([label, *sizes, *([design["label"]] if design else [])])
    if not {"n_per_deme", "sequencing"} & study.keys():
        return {"case": case}
    point = {"curve": label, "n_per_deme": data["n_per_deme"], "data": data["kind"], "depth": None}
    if design:
        point |= {"data": design["series"], "depth": sum(design["depths"]) / len(design["depths"])}
    return {"case": case, "point": point}


def _in_folder(spec: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return the spec of a case on disk, with its relative paths taken from `folder`."""
    read = spec["read"]
    side_files = {
        key: str(folder / read[key])
        for key in file_options(ReadOptions)
        if key in read and ReadOptions.files({key: read[key]})
    }
    tables = {key: str(folder / spec[key]) for key in TABLES_OF_A_CASE if key in spec}
    genotypes = [str(folder / path) for path in spec["genotypes"]]
    return spec | tables | {"genotypes": genotypes, "read": read | side_files}


def _refuse(idle: set[str], where: str, what: str) -> None:
    if idle:
        raise InputError(f"bad config: key '{where}.{min(idle)}' does not apply to {what}")
