"""The manual's commands run, its links lead somewhere, and it names every config key."""

import gzip
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from pcadapt_core.cli import main
from tests import synthetic

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


@pytest.fixture
def users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dosages, homes = synthetic.structured()
    Path("my.vcf.gz").write_bytes(
        gzip.compress(synthetic.write_vcf(Path("a"), dosages).read_bytes())
    )
    synthetic.write_pops(Path("samples.tsv"), homes)
    gene = '1\ts\tgene\t{0}001\t{0}900\t.\t+\t.\tgene_id "G{0}";\n'
    Path("genes.gtf").write_text("".join(gene.format(10 * i + 1) for i in range(40)))
    Path("go.gmt").write_text("set\t\t" + "\t".join(f"G{10 * i + 1}" for i in range(12)) + "\n")


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_the_scan_commands_run(users_files, name):
    listed = commands(ROOT / name)
    assert any(program == "pcadapt" for program, *_ in listed)
    for program, *arguments in listed:
        if program == "pcadapt":
            assert main(arguments) == 0
        elif program in ("plink1.9", "vcftools") and shutil.which(program):
            subprocess.run([program, *arguments], check=True)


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
    command = [sys.executable, "-m", "snakemake", "--dry-run", *arguments, "--quiet", "rules"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#:]+)[#)]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_config_page_names_every_key():
    config, page = yaml.safe_load((ROOT / "config/config.yaml").read_text()), PAGES[1].read_text()
    sections = [
        value for key, value in config.items() if isinstance(value, dict) and key != "studies"
    ]
    keys = {key for section in (config, *sections) for key in section}
    assert [key for key in keys if not re.search(rf"[`.]{key}[`.]", page)] == []
