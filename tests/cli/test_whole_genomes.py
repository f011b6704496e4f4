"""The command on files that it does not load, against the library on the same data in memory."""

import gzip
import itertools
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import psutil
import pytest

import pcadapt_core as pc
from pcadapt_core.cli import main
from pcadapt_core.cli import scan as scan_command
from pcadapt_core.common import progress
from pcadapt_core.data.disk import files, runs, spool
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.formats import repeats, text
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.results import printer
from pcadapt_core.results.plots import overview
from pcadapt_core.results.printer import started_printer
from pcadapt_core.results.report import content
from pcadapt_core.scanning import scored_snps
from tests.formats.writers import bgzipped, to_bcf, write_pgen
from tests.scanning.genomes import FIT_SNPS, N_SNPS, SWEEPS, messy, tables, write_by_contig
from tests.synthetic import sample_ids, write_vcf

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """Make every loop over pieces go round, and loading the data whole an error."""
    monkeypatch.setattr(files.Scratch, "_IN_MEMORY", 1000)
    monkeypatch.setattr(runs, "_WINDOW", 4000)
    monkeypatch.setattr(spool, "_RUN_ROWS", 700)
    monkeypatch.setattr(text, "_CHUNK", 1 << 16)
    monkeypatch.setattr(plink_tables, "_LONG_BIM", 0)
    monkeypatch.setattr(scored_snps, "LONG_BLOCK", 2500)
    monkeypatch.setattr(scored_snps, "_BEST", 600)
    monkeypatch.setattr(repeats, "_AT_ONCE", 7)


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    return write_by_contig(tmp_path_factory.mktemp("parts"))


def find(monkeypatch, inputs, out, *flags):
    arguments = [*inputs, "--out", out, "--fit-snps", FIT_SNPS, "--quiet", *flags]
    with monkeypatch.context() as patch:
        patch.setattr(DiskGenotypes, "loaded", None)
        assert main(["find", *map(str, arguments)]) == 0
    return tables(out)


def in_memory(inputs, out, reading, **annotation):
    result = pc.find(pc.read(inputs, **reading), fit_snps=FIT_SNPS, threads=1)
    pc.save(result, out, report=False, **annotation)
    return tables(out)


def test_a_file_per_chromosome_gives_the_librarys_tables(parts, tmp_path, monkeypatch):
    inputs, pops = parts
    (genes := tmp_path / "genes").write_text("chr1 690000 710000 SWEPT\n")
    flags = ["--pops", pops, "--genes", genes, "--top", 900, "--threads", 3]
    streamed = find(monkeypatch, inputs, tmp_path / "out", *flags)
    assert streamed == in_memory(inputs, tmp_path / "whole", {"pops": pops}, genes=genes, top=900)
    result = pc.load(tmp_path / "out")
    assert "SWEPT" in set(result.regions["genes"].dropna())
    assert json.loads((tmp_path / "out/run.json").read_text())["counts"]["ok"] == N_SNPS - 1
    assert f"{N_SNPS - 1:,} tested SNPs" in (tmp_path / "out/report.html").read_text()
    # The checksum that was made while writing lets the next run replace the folder.
    assert main(["annotate", str(tmp_path / "out"), "--no-report", "--quiet"]) == 0


@pytest.mark.parametrize("form", ["bed", "pgen", "bcf", "bgzf", "gzip"])
def test_every_format_that_streams_gives_the_same_scores(parts, tmp_path, monkeypatch, form):
    dosages, _, snps = messy()
    vcf = write_vcf(tmp_path / "all.vcf", dosages, snps=snps)
    path = tmp_path / {"bgzf": "a.vcf.gz", "gzip": "a.vcf.gz"}.get(form, f"a.{form}")
    if form == "bed":
        write_bed(pc.read(vcf), tmp_path / "a")
    elif form == "pgen":
        write_pgen(path, dosages, snps)
        path.with_suffix(".psam").write_text("\n".join(["#IID", *sample_ids(len(dosages))]))
    elif form == "bcf":
        contigs = "##contig=<ID=chr3>\n##contig=<ID=chrX>\n#CHROM"
        vcf.write_text(vcf.read_text().replace("#CHROM", contigs))
        path = to_bcf(vcf)
    elif form == "bgzf":
        path.write_bytes(bgzipped(vcf.read_bytes()))
    else:
        path.write_bytes(gzip.compress(vcf.read_bytes(), 1))
    streamed = find(monkeypatch, [path], tmp_path / "out", "--no-report", "--threads", 2)
    assert streamed == in_memory(parts[0], tmp_path / "whole", {})


def test_filters_repeats_ploidy_and_the_order_of_individuals(parts, tmp_path, monkeypatch):
    dosages, _, snps = messy()
    order = np.random.default_rng(0).permutation(len(dosages))
    ids, again = np.array(sample_ids(len(dosages)))[order].tolist(), slice(2990, 3010)
    overlap = write_vcf(tmp_path / "again.vcf", dosages[order, again], ids=ids, snps=snps[again])
    plastid = snps[:40].assign(chrom="Pt", id=["NA", "=1+1", 'a"b', "rs700", *["."] * 36])
    haploid = write_vcf(tmp_path / "pt.vcf", dosages[:, :40] // 2, ploidy=1, snps=plastid)
    (unwanted := tmp_path / "remove.txt").write_text("ind3\nind50\n")
    inputs = [*parts[0], overlap, haploid]
    reading = {"remove": unwanted, "max_missing": 0.1, "exclude_contigs": ["chrX"]}
    flags = ["--remove", unwanted, "--max-missing", 0.1, "--exclude-contigs", "chrX"]
    flags += ["--max-sample-missing", 0.007, "--no-report"]
    streamed = find(monkeypatch, inputs, tmp_path / "out", *flags)
    assert streamed == in_memory(
        inputs, tmp_path / "whole", reading | {"max_sample_missing": 0.007}
    )
    result = pc.load(tmp_path / "out")
    assert result.status_counts["duplicate"] == 20
    assert result.status_counts["high_missing"] > 100
    assert len(result.factors) < len(dosages) - 2
    assert result.snps["id"][-40:-37].tolist() == ["NA", "=1+1", 'a"b']
    assert (result.snps["flags"][-40:].dropna() == "organelle").sum() > 30
    listed = streamed["outliers.ids.txt"].decode().split()
    assert SWEEPS[0] in result.outliers().index
    assert len(listed) == len(result.outliers()) - 1
    assert "rs700" not in listed


def test_the_page_of_an_excerpt_draws_a_part_and_counts_all(parts, tmp_path, monkeypatch):
    seen, original = [], content.genome_content
    monkeypatch.setattr(content, "genome_content", lambda *a: seen.append(original(*a)) or seen[0])
    monkeypatch.setattr(scored_snps, "_NEIGHBOURS", 3)
    find(monkeypatch, parts[0], tmp_path / "out")
    drawn = np.cumsum(seen[0]["snps"]["recordSteps"])
    best = pd.read_csv(tmp_path / "out/snps.tsv", sep="\t").nlargest(600, "score")["record"]
    assert seen[0]["tested"] == N_SNPS - 1
    assert {*best, 1, 3000, 3001, N_SNPS} <= set(drawn)
    assert len(drawn) < N_SNPS / 3


@pytest.mark.parametrize("helper", ["sound", "broken"])
def test_figures_from_a_second_process_are_the_same(parts, tmp_path, monkeypatch, helper):
    find(monkeypatch, parts[0], tmp_path / "here", "--threads", 1)
    monkeypatch.setattr(scan_command, "started_printer", lambda apart: started_printer(apart=True))
    if helper == "sound":
        monkeypatch.setattr(overview, "write_figures", None)
    else:
        monkeypatch.setattr(printer, "_SERVE", "raise SystemExit(1)")
    find(monkeypatch, parts[0], tmp_path / "apart", "--threads", 2)
    here, apart = ((tmp_path / name / "figures.pdf").read_bytes() for name in ("here", "apart"))
    assert here == apart
    assert not [child for child in psutil.Process().children() if "-P" in child.cmdline()]


def test_a_folder_that_cannot_take_the_temporary_file_is_named(
    parts, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    assert main(["find", str(parts[0][0]), "--out", str(tmp_path / "out")]) == 2
    assert "Set TMPDIR" in capsys.readouterr().err


_KILLED = """import os, signal, sys
from pcadapt_core.cli import main
from pcadapt_core.data.disk.files import Scratch
from pcadapt_core.results import output
Scratch._IN_MEMORY = 0
output.write_result = lambda *a, **k: os.kill(os.getpid(), signal.SIGKILL)
main(sys.argv[1:])"""


def test_a_killed_run_loses_nothing_and_the_next_clears_up(parts, tmp_path, monkeypatch):
    out = tmp_path / "out"
    before = find(monkeypatch, parts[0], out, "--no-report")
    flags = ["find", *parts[0], "--out", out, "--fit-snps", "1000", "--no-report"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    killed = subprocess.run([sys.executable, "-c", _KILLED, *flags], env=environment, check=False)
    assert killed.returncode == -signal.SIGKILL
    assert tables(out) == before
    assert sorted(path.suffix for path in tmp_path.iterdir()) == ["", ".partial"]
    find(monkeypatch, parts[0], out, "--no-report")
    assert list(tmp_path.iterdir()) == [out]


def test_the_fit_and_the_writing_tell_the_time_left(monkeypatch, parts, tmp_path, caplog):
    monkeypatch.setattr(progress, "monotonic", itertools.count(step=60).__next__)
    arguments = [*parts[0], "--out", tmp_path / "out", "--fit-snps", FIT_SNPS, "--no-report"]
    assert main(["find", *map(str, arguments)]) == 0
    told = {line.split(":")[0] for line in caplog.messages if line.endswith(" left.")}
    assert {"Reading", "Fitting", "Writing snps.tsv"} <= told


@pytest.mark.parametrize("start", [2**31 - 5_000_000, 2**33])
def test_positions_beyond_32_bits_are_kept(tmp_path, monkeypatch, start):
    dosages, _, snps = messy()
    snps = snps.assign(pos=snps["pos"] + start)
    vcf = write_vcf(tmp_path / "long.vcf", dosages, snps=snps)
    find(monkeypatch, [vcf], tmp_path / "out", "--no-report")
    assert pc.load(tmp_path / "out").snps["pos"].tolist() == snps["pos"].tolist()
