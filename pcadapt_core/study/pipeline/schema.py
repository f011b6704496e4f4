"""The config's schema: its fixed part, completed by what scenarios, methods and readers declare."""

from collections.abc import Iterable
from pathlib import Path

import yaml

from pcadapt_core.common.kinds import Schema, Whole
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.pipeline.method_keys import NEEDS, option_keys
from pcadapt_core.study.simulate.scenarios import SCENARIOS
from pcadapt_core.study.simulate.settings import SIMULATION, SWEEP, Setting

Properties = dict[str, Schema]


def config_schema(fixed_part: Path) -> Schema:
    schema: Schema = yaml.safe_load(fixed_part.read_text())
    top = schema["properties"]
    _extend(top, "sweep", _section_keys(SWEEP))
    _extend(top, "simulation", _section_keys(SIMULATION))
    for name, scenario in SCENARIOS.items():
        _extend(top, name, _section_keys(scenario.settings))

    case = top["studies"]["additionalProperties"]["properties"]["cases"]["additionalProperties"]
    case["properties"]["scenario"] = {"enum": list(SCENARIOS)}
    case["properties"] |= _merged(
        {setting.name: setting.kind.schema() for setting in scenario.settings}
        for scenario in SCENARIOS.values()
    )
    for name in METHODS:
        options = _option_keys(name)
        _extend(top, name, options | dict.fromkeys((*NEEDS, "replicates"), Whole(1).schema()))
        _extend(case["properties"], name, options)

    _extend(case["properties"], "read", ReadOptions.schema())
    variant = top["variants"]["additionalProperties"]["properties"]
    variant["method"] = {"enum": list(METHODS)}
    _extend(variant, "options", _merged(map(_option_keys, METHODS)))

    for section in ("datasets", "genomes"):
        keys = top[section]["additionalProperties"]["properties"]
        _extend(keys, "read", ReadOptions.schema())
        _extend(keys, "scan", _scan_keys())
        _extend(keys, "annotate", AnnotateOptions.schema())
    return schema


def _extend(parent: Properties, name: str, keys: Properties) -> None:
    """Add keys to a section, which is made if need be. The fixed part has the last word."""
    fixed = parent.get(name, {}).get("properties", {})
    parent[name] = {"type": "object", "additionalProperties": False, "properties": keys | fixed}


def _section_keys(settings: Iterable[Setting]) -> Properties:
    keys = {}
    for setting in settings:
        one = setting.kind.schema()
        several = {"type": "array", "minItems": 1, "uniqueItems": True, "items": one}
        keys[setting.name] = several if setting.swept_as else one
    return keys


def _option_keys(method: str) -> Properties:
    described = METHODS[method].options.schema()
    return {key: described[option] for key, option in option_keys(method).items()}


def _scan_keys() -> Properties:
    """Every method's options. The plan of a data set then checks them against its own method."""
    keys = _merged(method.options.schema() for method in METHODS.values())
    del keys["seed"], keys["threads"]
    return keys | {"method": {"enum": list(METHODS)}}


def _merged(tables: Iterable[Properties]) -> Properties:
    """Join tables of keys. Where two mean different things by one key, either kind is taken."""
    merged: Properties = {}
    for table in tables:
        for key, schema in table.items():
            known = merged.setdefault(key, schema)
            if known != schema:
                merged[key] = {"anyOf": [known, schema]}
    return merged
