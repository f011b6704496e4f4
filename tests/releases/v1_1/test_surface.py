"""What release 1.1 added to the promises. Like those of 1.0, these tests are never edited.

`surface.json` has that release's flags by command, and its columns by table.
"""

import inspect
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pcadapt_core as pc
from pcadapt_core.cli import main
from tests.releases.v1_0.conftest import lay_out_inputs, starts_with

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_text())


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_flags(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(SURFACE["flags"][command].split()) <= set(
        re.findall(r"--?[\w-]+", capsys.readouterr().out)
    )


@pytest.mark.parametrize("table", SURFACE["columns"])
def test_the_columns_of_find(example, table):
    assert starts_with(example / "found" / table, SURFACE["columns"][table])


def test_python(example):
    assert {"Dosages", "Likelihoods", "Pools", "find"} <= set(pc.__all__)
    inspect.signature(pc.find).bind("data", progress=None, any_option=1)
    result = pc.load(example / "found")
    assert {"regions", "samples", "blocks", "frequencies"} <= result.tables.keys()
    assert result.regions is result.tables["regions"]
    assert result.samples is result.tables["samples"]


def test_the_new_keys_and_targets(tmp_path):
    for name in ("Snakefile", "config", "workflow", "profiles"):
        (tmp_path / name).symlink_to(HERE.parents[2] / name)
    lay_out_inputs(tmp_path)
    shutil.copy(HERE / "new_keys.yaml", tmp_path)
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--quiet", "rules"]
    command += [
        "--configfile",
        "new_keys.yaml",
        "--",
        "linked",
        "outside",
        "grid",
        "reads",
        "genomes",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
