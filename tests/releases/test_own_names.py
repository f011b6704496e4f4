"""A user's config, and folder, from before a later release took their names or added checksums."""

import os
import shutil
from pathlib import Path

import pytest

from pcadapt_core.cli import main
from tests.study.launching import run_snakemake
from tests.study.running import plan

ROOT = Path(__file__).parents[2]
STUDY = "studies: {linked: {methods: [fst], auto_K: true, cases: {mine: {scenario: island}}}}"


@pytest.mark.parametrize("name", ["find", "learned", "find_env"])
def test_an_outside_command_keeps_its_name(name):
    planned = plan(f"external: {{{name}: {{command: 'ls {{scores}}'}}}}")
    rows = [row for row in planned.studies["comparison"] if row["method"] == name]
    assert {planned.jobs.stages["scan"][row["scan"]].spec["command"] for row in rows} == {
        "ls {scores}"
    }


def test_a_study_is_not_merged_with_a_later_one_of_its_name(tmp_path):
    for name in ("Snakefile", "config", "workflow", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "mine.yaml").write_text(STUDY)
    code, output = run_snakemake(tmp_path, "linked", "--dry-run", "--configfile", "mine.yaml")
    assert code == 0 and "island" in output and "linked_tree" not in output


def test_a_copied_folder_of_the_first_release_is_annotated(tmp_path):
    folder = shutil.copytree(ROOT / "tests/stored/version_1", tmp_path / "copy")
    os.utime(folder / "run.json", (0, 0))
    assert main(["annotate", str(folder), "--top", "3", "--no-report"]) == 0
    assert len((folder / "outliers.tsv").read_text().splitlines()) == 4
