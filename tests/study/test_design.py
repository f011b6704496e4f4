"""The manual's way from a Demes file to a curve, really run."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests.study.launching import run_snakemake

ROOT = Path(__file__).parents[2]
SECTION = (ROOT / "docs/pipeline.md").read_text().split("## Planning a study")[1].split("\n## ")[0]
CONFIG, COMMAND = re.findall(r"```\w+\n(.*?)```", SECTION, re.DOTALL)
SMALLER = """
studies:
  design:
    replicates: 1
    n_per_deme: [3, 30]
    sequencing: {pools: {depth: [50]}}
    cases: {lake: {snps: 5000, chromosomes: 5, selected: 2}}
"""


def test_the_manual_shows_the_shipped_config():
    assert yaml.safe_load(CONFIG) == yaml.safe_load((ROOT / "config/design.yaml").read_text())


@pytest.mark.slow
def test_the_command_gives_a_curve_that_rises_with_the_sample(tmp_path):
    for name in ("Snakefile", "config", "workflow", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "smaller.yaml").write_text(SMALLER)
    code, output = run_snakemake(tmp_path, *shlex.split(COMMAND)[1:], "smaller.yaml")
    assert code == 0, output
    folder = tmp_path / "results/paper/studies/design"
    precision = pd.read_csv(folder / "summary.tsv", sep="\t").groupby("n_per_deme")
    few, many = precision["average_precision"].mean()
    assert few < many
    assert (folder / "curves.png").stat().st_size > 10_000
