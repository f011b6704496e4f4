"""The manual's commands run, its links lead somewhere, and it names every config key."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from benchmarks.table import with_table
from manual import reference
from pcadapt_core.checks import CHECKS
from pcadapt_core.cli import main
from tests.study.launching import run_snakemake
from tests.users_files import write_users_files

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_RUN = "<!-- not run -->"
TOOLS = ("plink1.9", "vcftools")
INSTALL = ["pip", "install", "."]


def blocks(page, language):
    """Those that do not follow the mark, which a reader does not see."""
    pattern = rf"(?<!{NOT_RUN}\n)^```{language}\n(.*?)^```"
    return re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


# The fixture `example` has run these.
EXAMPLE = [c for c in commands(ROOT / "README.md") if c[0] == "pcadapt" and "example" in str(c)]


@pytest.fixture
def users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_users_files()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_is_run_here_or_says_that_it_is_not(page):
    programs = ("pcadapt", "snakemake", *TOOLS)
    assert [c for c in commands(page) if c[0] not in programs and c != INSTALL] == []
    languages = re.findall(r"^```(.*)$", page.read_text(), re.MULTILINE)[::2]
    assert set(languages) <= {"sh", "python", "r", "yaml", "text"}
    assert not blocks(page, "r")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "\npcadapt " in page.read_text()], ids=lambda page: page.name
)
def test_the_commands_run(users_files, example, page):
    shutil.copytree(example, ".", dirs_exist_ok=True)
    for program, *arguments in commands(page):
        if [program, *arguments] in EXAMPLE:
            continue
        if program == "pcadapt":
            assert main(arguments) == 0, arguments
        elif program in TOOLS:
            if not shutil.which(program):
                pytest.skip(f"{program} is not on PATH")
            subprocess.run([program, *arguments], check=True)


def test_the_install_command_gives_a_program_that_writes_the_report(example, tmp_path):
    assert INSTALL in commands(ROOT / "README.md")
    source, installed = tmp_path / "clone", tmp_path / "installed"
    shutil.copytree(ROOT / "pcadapt_core", source / "pcadapt_core")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    install = [sys.executable, "-m", *INSTALL, "--quiet", "--no-deps", "--target", installed]
    subprocess.run(install, cwd=source, check=True)
    command = [installed / "bin/pcadapt", "annotate", "found", "--out", tmp_path / "out"]
    subprocess.run(
        command, cwd=example, env=os.environ | {"PYTHONPATH": str(installed)}, check=True
    )
    assert "near COLD1" in (tmp_path / "out/report.html").read_text()


def test_the_reference_is_that_of_the_code():
    for path, text in reference.pages().items():
        assert path.read_text() == text, "run python -m manual.reference"


def test_the_table_of_benchmarks_is_that_of_the_timings():
    page = (ROOT / "docs/benchmarks.md").read_text()
    timings = pd.read_csv(ROOT / "docs/benchmarks/timings.tsv", sep="\t")
    assert with_table(page, timings) == page
    assert with_table(page, timings[1:]) != page


def test_the_manual_says_what_to_do_about_every_flag_and_every_status_of_a_sample():
    page = (ROOT / "docs/warnings.md").read_text()
    names = [name for check in CHECKS.values() for name in (*check.flags, *check.statuses)]
    assert len(names) == 12
    assert [name for name in names if f"| `{name}` |" not in page] == []


def test_the_python_examples_run(users_files):
    names = {}
    for block in blocks(ROOT / "docs/python.md", "python"):
        exec(block, names)
    assert names["result"].method == "fst"
    assert Path("from_python/report.html").exists()


# --report and --unlock need a finished run, and are run in tests/study/test_run.py.
WORKFLOW_COMMANDS = {
    tuple(arguments)
    for page in PAGES
    for program, *arguments in commands(page)
    if program == "snakemake" and not {"--report", "--unlock"} & set(arguments)
}


@pytest.mark.parametrize("arguments", sorted(WORKFLOW_COMMANDS), ids=" ".join)
def test_the_workflow_commands_plan_their_jobs(arguments, tmp_path):
    for name in ("Snakefile", "config", "workflow", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    for config in (ROOT / "config").glob("*.yaml"):
        for path in map(tmp_path.joinpath, re.findall(r"\bdata/[\w./]+", config.read_text())):
            path.parent.mkdir(parents=True, exist_ok=True)
            for suffix in (path.suffix, ".bim", ".fam"):
                path.with_suffix(suffix).touch()
    code, output = run_snakemake(tmp_path, "--dry-run", *arguments, "--quiet", "rules")
    assert code == 0, output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[#)]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_config_page_names_every_key():
    config, page = yaml.safe_load((ROOT / "config/config.yaml").read_text()), PAGES[1].read_text()
    sections = [
        value
        for key, value in config.items()
        if isinstance(value, dict) and key not in ("studies", "variants")
    ]
    keys = {key for section in (config, *sections) for key in section}
    assert [key for key in keys if not re.search(rf"[`.]{key}[`.]", page)] == []
