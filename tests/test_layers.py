"""Imports run one way, and each layer keeps what is its own."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "pcadapt_core"
LAYERS = [
    "common",
    "_native",
    "data",
    "formats",
    "stats",
    "methods",
    "results",
    "example",
    "study",
    "cli",
]
MODULES = [path for layer in LAYERS for path in (PACKAGE / layer).rglob("*.py")]


def imports(path):
    found = set()
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
    return found


def layer(path):
    return path.relative_to(PACKAGE).parts[0]


def layers_that_import(*prefixes):
    return {layer(path) for path in MODULES for name in imports(path) if name.startswith(prefixes)}


def test_the_root_holds_only_the_layers_and_the_tests_mirror_them():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)
    assert {path.stem for path in PACKAGE.glob("*.py")} == {"__init__", "__main__", "version"}
    assert set(LAYERS) <= {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}


@pytest.mark.parametrize("name", LAYERS)
def test_each_layer_is_imported_only_by_itself_and_those_after_it(name):
    assert layers_that_import(f"pcadapt_core.{name}.") <= set(LAYERS[LAYERS.index(name) :])


def test_only_the_study_imports_the_pipelines_dependencies_and_the_command_does_not_need_it():
    extras = ("msprime", "tskit", "simuPOP", "simuOpt", "snakemake", "yaml", "jsonschema")
    assert layers_that_import(*extras, "pcadapt_core.study.") == {"study"}


def test_methods_do_not_know_the_kind_of_their_data():
    kinds = ("pcadapt_core.data.packed.", "pcadapt_core.data.dosages.")
    assert not layers_that_import(*kinds) & {"stats", "methods", "results"}


def test_the_help_needs_no_heavy_library():
    program = "import sys, pcadapt_core.cli as c; c.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "pandas", "numba", "scipy", "matplotlib"} & set(loaded)


def test_only_the_data_know_how_calls_are_packed():
    layout = [f"pcadapt_core.data.packed.{name}" for name in ("packing", "counting", "lookup")]
    assert layers_that_import(*layout) == {"data"}
    for path in MODULES:
        if layer(path) in ("formats", "stats", "methods", "results", "cli"):
            nodes = ast.walk(ast.parse(path.read_bytes()))
            assert "calls" not in {n.attr for n in nodes if isinstance(n, ast.Attribute)}, path
