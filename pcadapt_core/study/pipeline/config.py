"""The workflow's config, checked against its schema before any job starts."""

import contextlib
import difflib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pcadapt_core.common.messages import InputError, in_words
from pcadapt_core.study.pipeline.schema import config_schema

Config = dict[str, Any]

_BROUGHT_LATER = {
    "studies": ({"linked", "grid"}, {"methods", "auto_K", "cases"}),
    "variants": ({"find_env"}, {"method"}),
}
# The paper's times run from 4 to 200 generations, or from 0.04 to 2 in its own unit.
_SHORT_IN_GENERATIONS, _LONG_IN_THE_PAPER = 3, 10


def checked_config(config: Config, schema_path: Path, files: Iterable[Path] = ()) -> Config:
    """Return the config with its values typed. `files` are checked for keys that are set twice."""
    for path in files:
        _refuse_repeats(yaml.compose(Path(path).read_bytes()), Path(path))
    schema = config_schema(schema_path)
    typed: Config = _typed(config, schema)
    errors = jsonschema.Draft202012Validator(schema).iter_errors(typed)
    if problems := sorted({_explain(error) for error in errors}):
        raise InputError("bad config: " + "; ".join(problems))
    if times := typed["sweep"].get("T_paper"):
        unit = typed["simulation"]["generations"]
        typed["sweep"]["T"] = list(dict.fromkeys(round(T * unit) for T in times))
    return typed


def with_own_names(merged: Config, own: Config) -> Config:
    """A study or variant that the user gives whole is not merged with a later one of that name."""
    for section, (later, required) in _BROUGHT_LATER.items():
        given = own.get(section)
        for name in later & given.keys() if isinstance(given, dict) else ():
            if isinstance(own[section][name], dict) and required <= own[section][name].keys():
                merged = merged | {section: merged[section] | {name: own[section][name]}}
    return merged


def unit_warnings(config: Config) -> Iterator[str]:
    """Warn of times of divergence that look as if they were given in the other unit."""
    sweep, unit = config["sweep"], config["simulation"]["generations"]
    if "T_paper" in sweep:
        if (most := max(sweep["T_paper"])) >= _LONG_IN_THE_PAPER:
            yield (
                f"sweep.T_paper counts units of {unit} generations, so {most:g} is "
                f"{most * unit:,.0f} generations. For generations, use sweep.T."
            )
        return
    cases = [case for study in config["studies"].values() for case in study["cases"].values()]
    times = [*sweep["T"], *config["divergence"].get("T", []), *(c.get("T", 0) for c in cases)]
    if short := sorted({T for T in times if 0 < T <= _SHORT_IN_GENERATIONS}):
        yield (
            f"T counts generations, so T = {in_words(short)} is hardly any divergence. The paper "
            f"counts units of {unit} generations: multiply by that, or use sweep.T_paper."
        )


def _typed(value: Any, schema: dict[str, Any]) -> Any:
    """Undo `--config`, which passes nested values as text, and take one value for a list of one."""
    kind = schema.get("type")
    if kind == "object" and isinstance(value, dict):
        others = schema.get("additionalProperties") or {}
        known = schema.get("properties", {})
        return {str(key): _typed(item, known.get(key, others)) for key, item in value.items()}
    if kind == "array" and isinstance(value, list | str | int | float):
        return [
            _typed(item, schema["items"])
            for item in (value if isinstance(value, list) else [value])
        ]
    kinds = kind if isinstance(kind, list) else [kind]
    if isinstance(value, str) and "boolean" in kinds:
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, str | float) and {"integer", "number"} & set(kinds):
        with contextlib.suppress(ValueError, OverflowError):
            return int(float(value)) if int(float(value)) == float(value) else float(value)
        return str(value)  # Not a number, or not a finite one.
    if isinstance(value, int) and not isinstance(value, bool) and kinds == ["string"]:
        return str(value)
    return value


def _explain(error: jsonschema.ValidationError) -> str:
    where = [str(part) for part in error.absolute_path if not isinstance(part, int)]
    schema: Any = error.schema
    if error.validator == "additionalProperties" and isinstance(error.instance, dict):
        known = {name.lower(): name for name in schema["properties"]}
        notes = []
        for key in sorted(error.instance.keys() - known.values()):
            close = difflib.get_close_matches(key.lower(), known, 1)
            hint = (
                f"did you mean '{known[close[0]]}'?"
                if close
                else f"known: {', '.join(known.values())}"
            )
            notes.append(f"unknown key '{'.'.join([*where, key])}' ({hint})")
        return "; ".join(notes)
    unit = " (T counts generations; sweep.T_paper takes the figures' unit)" * (where[-1:] == ["T"])
    return f"key '{'.'.join(where)}': {error.message}{unit}"


def _refuse_repeats(node: yaml.Node | None, path: Path) -> None:
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if key.value in seen:
                line = key.start_mark.line + 1
                raise InputError(
                    f"bad config: {path}, line {line}: the key '{key.value}' is set twice"
                )
            seen.add(key.value)
            _refuse_repeats(value, path)
