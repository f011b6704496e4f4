"""Imports run one way, and each layer keeps what is its own."""

import ast
import functools
import graphlib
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
    "model",
    "evidence",
    "checks",
    "scanning",
    "results",
    "example",
    "study",
    "cli",
]
OF_A_SCAN = ("model", "evidence", "checks", "scanning")
MODULES = [path for layer in LAYERS for path in (PACKAGE / layer).rglob("*.py")]


@functools.cache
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


def circle(package):
    """Return files that import each other, if any do. Late and typing-only imports count."""

    def file_of(name):
        base = package.parent.joinpath(*name.split("."))
        found = [path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()]
        return found[0] if found else file_of(name.rpartition(".")[0])

    graph = {
        path: {file_of(name) for name in imports(path) if name.startswith(f"{package.name}.")}
        for path in package.rglob("*.py")
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return {str(path.relative_to(package)) for path in error.args[1]}
    return set()


def test_no_files_import_each_other():
    assert circle(PACKAGE) == set()


@pytest.mark.parametrize("hiding_place", ["def late():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_is_seen(tmp_path, hiding_place):
    (package := tmp_path / "toy").mkdir()
    (package / "__init__.py").write_text("from toy.a import x")
    (package / "a.py").write_text("from toy import b")
    (package / "b.py").write_text("import toy.c")
    (package / "c.py").write_text("")
    assert circle(package) == set()
    imports.cache_clear()
    (package / "c.py").write_text(f"{hiding_place}\n    from toy.a import x")
    assert circle(package) == {"a.py", "b.py", "c.py"}


def test_only_the_model_asks_what_kind_the_data_are():
    kinds = ("pcadapt_core.data.pools.Pools", "pcadapt_core.data.likelihoods.")
    assert not layers_that_import(*kinds) & {"evidence", "checks", "scanning", "results"}


def test_only_the_study_imports_the_pipelines_dependencies_and_the_command_does_not_need_it():
    extras = ("msprime", "tskit", "simuPOP", "simuOpt", "snakemake", "yaml", "jsonschema")
    assert layers_that_import(*extras, "pcadapt_core.study.") == {"study"}


def test_methods_do_not_know_the_kind_of_their_data():
    kinds = ("pcadapt_core.data.packed.", "pcadapt_core.data.dosages.")
    assert not layers_that_import(*kinds) & {"stats", "results", *OF_A_SCAN}


def test_the_help_needs_no_heavy_library():
    program = "import sys, pcadapt_core.cli as c; c.build_parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "pandas", "numba", "scipy", "matplotlib"} & set(loaded)


def test_only_the_data_know_how_calls_are_packed():
    layout = [f"pcadapt_core.data.packed.{name}" for name in ("packing", "counting", "lookup")]
    assert layers_that_import(*layout) == {"data"}
    for path in MODULES:
        if layer(path) in ("formats", "stats", "results", "cli", *OF_A_SCAN):
            nodes = ast.walk(ast.parse(path.read_bytes()))
            assert "calls" not in {n.attr for n in nodes if isinstance(n, ast.Attribute)}, path
