"""From the config to the scans of the sweep and of each study."""

import itertools
from collections.abc import Iterator
from typing import Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.methods import METHODS, resolve_options
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.jobs import Jobs, spelt
from pcadapt_core.study.pipeline.method_keys import as_options, departures
from pcadapt_core.study.simulate.settings import Settings

PAPERS_MODEL = "factor"
"""The method whose chains and sample sizes the paper's figures show."""
_COLUMNS = ("T", "n_per_deme", "s", "Ne", "migration")

Row = dict[str, Any]
"""One scan: its settings as table columns, and the names of its `scan` and `sample` jobs."""


class Plan:
    """`sweep` and `studies[name]` list the scans behind each table; `jobs` says how to run them."""

    def __init__(self, config: Config) -> None:
        self._config, self.jobs = config, Jobs(config)
        if clash := config["external"].keys() & METHODS.keys():
            raise InputError(
                f"bad config: key 'external.{min(clash)}' is the name of a built-in method"
            )
        self.sweep = [row for scenario in config["scenarios"] for row in self._sweep(scenario)]
        self.studies = {name: list(self._study(name)) for name in config["studies"]}

    def _methods(self, listed: list[str], key: str) -> list[str]:
        names = [self._config["f_model"] if name == "f_model" else name for name in listed]
        if unknown := set(names) - METHODS.keys() - self._config["external"].keys():
            raise InputError(f"bad config: key '{key}': there is no method '{min(unknown)}'")
        return list(dict.fromkeys([*names, *self._config["external"]]))

    def _sweep(self, scenario: str) -> Iterator[Row]:
        config, lists = self._config, self.jobs.values(scenario)
        reference = self.jobs.defaults(scenario)
        keys = [key for key in _COLUMNS if key in reference]
        methods = self._methods(config[scenario]["methods"], f"{scenario}.methods")
        every_K = list(dict.fromkeys([*config["sweep"]["K"], reference["paper_K"]]))
        smaller = set(config[scenario].get("smaller_samples", [])) - set(lists["n_per_deme"])
        for replicate in range(1, config["replicates"] + 1):
            for values in itertools.product(*(lists[key] for key in keys)):
                settings = reference | dict(zip(keys, values, strict=True))
                for method in methods:
                    repeated = method == PAPERS_MODEL and replicate == 1 and settings == reference
                    for K in every_K if self._takes_K(method) else [None]:
                        yield self._scan(scenario, settings, replicate, method, K, {})
                        if repeated and config["chains"] > 1:
                            yield self._scan(scenario, settings, 1, method, K, {}, more_chains=True)
            for size in sorted(smaller):
                settings, K = reference | {"n_per_deme": size}, reference["paper_K"]
                yield self._scan(scenario, settings, replicate, PAPERS_MODEL, K, {})

    def _study(self, name: str) -> Iterator[Row]:
        study = self._config["studies"][name]
        methods = self._methods(study["methods"], f"studies.{name}.methods")
        for case, given in study["cases"].items():
            scenario = given["scenario"]
            changes = {k: v for k, v in given.items() if k != "scenario" and k not in METHODS}
            settings = self.jobs.defaults(scenario)
            if idle := changes.keys() - settings.keys():
                where = f"studies.{name}.cases.{case}.{min(idle)}"
                raise InputError(f"bad config: key '{where}' does not apply to {scenario}")
            settings |= changes
            for replicate, method in itertools.product(
                range(1, self._config["replicates"] + 1), methods
            ):
                auto = study["auto_K"] and method in METHODS
                K = ("auto" if auto else settings["paper_K"]) if self._takes_K(method) else None
                row = self._scan(scenario, settings, replicate, method, K, given.get(method, {}))
                yield row | {"case": case}

    def _takes_K(self, method: str) -> bool:
        if method in METHODS:
            return METHODS[method].takes("K")
        return "{K}" in self._config["external"][method]["command"]

    def _scan(
        self,
        scenario: str,
        settings: Settings,
        replicate: int,
        method: str,
        K: int | str | None,
        changes: dict[str, Any],
        *,
        more_chains: bool = False,
    ) -> Row:
        """Add one scan, or the job for all chains after the first."""
        config, sample = self._config, self.jobs.sample(scenario, settings, replicate)
        individuals = sum(self.jobs.design(scenario, settings)["sampling"]["sizes"])
        if isinstance(K, int) and individuals - 2 < K:
            raise InputError(f"bad config: key 'K': {K} is too many for {individuals} individuals")
        tags, options = [method], dict[str, Any]()
        if K is not None:
            tags, options = [method, f"K{K}"], {"K": K}
        spec: dict[str, Any] = {"method": method, "options": options, "chains": [1]}
        if method in METHODS:
            usual, own = as_options(method, config.get(method, {})), as_options(method, changes)
            options |= usual | own
            tags += [f"{k}-{spelt(v)}" for k, v in departures(method, own, usual).items()]
            try:
                spec["options"] = resolve_options(method, options).in_use()
            except InputError as error:
                raise InputError(f"bad config: key '{method}': {error}") from None
            del spec["options"]["seed"], spec["options"]["threads"]
        else:
            spec["command"] = config["external"][method]["command"]
        if more_chains:
            spec["chains"] = list(range(2, config["chains"] + 1))
            tags.append("chains")
        scan = self.jobs.add("scan", f"{sample}/" + "_".join(tags), spec, sample)
        columns = {key: settings.get(key) for key in _COLUMNS}
        labels = {"scenario": scenario, "K": K, "replicate": replicate, "method": method}
        return labels | columns | {"sample": sample, "scan": scan}
