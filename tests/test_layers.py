"""Imports run one way, and the command needs nothing of the pipeline."""

import re
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "pcadapt_core"
LAYERS = [
    *("errors", "version", "jit", "simd", "workers", "packing", "contigs", "memory", "genotypes"),
    *("counts", "populations", "result", "io", "structure", "scans", "simulate", "evaluate"),
    *("annotate", "plots", "report", "output", "pipeline", "cli"),
]


def imports(path):
    return set(re.findall(r"^\s*(?:from|import) ([\w.]+)", path.read_text(), re.MULTILINE))


def layer(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


MODULES = [path for path in PACKAGE.rglob("*.py") if not layer(path).startswith("__")]


def test_each_layer_imports_only_from_those_before_it():
    for path in MODULES:
        used = {name.split(".")[1] for name in imports(path) if name.startswith("pcadapt_core.")}
        assert used <= set(LAYERS[: LAYERS.index(layer(path)) + 1]), path


def test_only_the_pipelines_layers_import_its_dependencies():
    extras = {"msprime", "tskit", "simuPOP", "simuOpt", "snakemake", "yaml", "jsonschema"}
    assert {layer(path) for path in MODULES if imports(path) & extras} == {"simulate", "pipeline"}
