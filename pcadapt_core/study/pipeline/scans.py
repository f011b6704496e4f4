"""The scans that the config can name: built-in methods, variants of them, and outside commands."""

from typing import Any

from pcadapt_core.common.messages import InputError
from pcadapt_core.scanning.methods import METHODS, resolve_options
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.designs import kind_wanted
from pcadapt_core.study.pipeline.jobs import spelt
from pcadapt_core.study.pipeline.method_keys import as_options, departures, option_keys

_OF_THE_FIRST_RELEASE = {"factor", "stabilized", "mahalanobis", "fst", "fmodel", "bayescan"}


class Scans:
    """Turns a name from a list of `methods` into the name and spec of a job."""

    def __init__(self, config: Config) -> None:
        self._config, self._external = config, config["external"]
        # The user's own name wins over one that a later release has brought.
        variants = config.get("variants", {})
        self._variants = {name: variants[name] for name in variants if name not in self._external}
        if clash := self._external.keys() & _OF_THE_FIRST_RELEASE:
            raise InputError(
                f"bad config: key 'external.{min(clash)}' is the name of a built-in method"
            )
        for name, variant in self._variants.items():
            self._check_variant(name, variant)

    def listed(self, names: list[str], key: str) -> list[str]:
        """Check a list of methods, and add the outside ones."""
        names = [self._config["f_model"] if name == "f_model" else name for name in names]
        if unknown := set(names).difference(METHODS, self._external, self._variants):
            raise InputError(f"bad config: key '{key}': there is no method '{min(unknown)}'")
        return list(dict.fromkeys([*names, *self._external]))

    def method_of(self, name: str) -> str:
        return str(self._variants[name]["method"]) if name in self._variants else name

    def can_scan(self, name: str, kind: str, has_environment: bool = False) -> bool:
        if name in self._external:
            command = self._external[name]["command"]
            return kind == kind_wanted(command) and (
                has_environment or "{environment}" not in command
            )
        if "environment" in self._variants.get(name, {}) and (
            kind == "pools" or not has_environment
        ):
            return False
        return kind in METHODS[self.method_of(name)].kinds

    def takes_K(self, name: str) -> bool:
        if name in self._external:
            return "{K}" in self._external[name]["command"]
        return METHODS[self.method_of(name)].takes("K")

    def chooses_K(self, name: str) -> bool:
        """Whether a study with `auto_K` leaves K to the data."""
        return name not in self._external or bool(self._external[name].get("auto_K"))

    def job(self, name: str, K: int | str | None, case: Config) -> tuple[str, dict[str, Any]]:
        """Return the last part of the job's name, and its spec. A `case` may change options."""
        method, variant = self.method_of(name), self._variants.get(name, {})
        tags, options = [method], dict[str, Any]()
        if K is not None:
            tags, options = [method, f"K{K}"], {"K": K}
        spec = {"method": method, "options": options, "labels": variant.get("labels", True)}
        if name in self._external:
            section = self._external[name]
            own_K = {"own_K": True} if section.get("auto_K") == "own" else {}
            return "_".join(tags), spec | {"command": section["command"]} | own_K

        usual = as_options(method, self._config.get(method, {}))
        own = as_options(method, case.get(method, {}) | variant.get("options", {}))
        tags += [f"{key}-{spelt(value)}" for key, value in departures(method, own, usual).items()]
        if not spec["labels"]:
            tags.append("unlabelled")
        if "environment" in variant:
            tags.append(variant["environment"])
            spec["environment"] = variant["environment"]
        try:
            in_use = resolve_options(method, options | usual | own).in_use()
        except InputError as error:
            raise InputError(f"bad config: key '{name}': {error}") from None
        del in_use["seed"], in_use["threads"]
        return "_".join(tags), spec | {"options": in_use}

    def _check_variant(self, name: str, variant: Config) -> None:
        method, where = variant["method"], f"bad config: key 'variants.{name}'"
        if name in METHODS:
            raise InputError(f"{where} is the name of another method")
        if idle := variant.get("options", {}).keys() - option_keys(method).keys():
            raise InputError(f"{where}: the option {min(idle)} does not apply to {method}")
        if "environment" in variant and "env" not in METHODS[method].evidence:
            raise InputError(f"{where}: {method} does not use an environment")
        if METHODS[method].needs_populations and not variant.get("labels", True):
            raise InputError(f"{where}: {method} cannot do without labels")
