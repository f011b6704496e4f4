"""Small data need no compiled code, and get the answers that it would give."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from pcadapt_core._native.workers import Workers
from pcadapt_core.stats.angle_kernel import project_angles
from tests.releases.v1_1.cases import CASES, calls
from tests.releases.v1_1.test_numbers import NUMBERS
from tests.synthetic import structured, with_gaps, write_bed, write_vcf


def last_words(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.check_output(command, text=True).split()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "write"), [("a.vcf", write_vcf), ("a.bed", write_bed)])
def test_find_with_its_report_does_not_load_numba(tmp_path, name, write):
    path = write(tmp_path / name, with_gaps(structured()[0], 0.05))
    program = "import sys, pcadapt_core.cli as c; print(c.main(), 'numba' in sys.modules)"
    assert last_words(program, "find", path, "--out", tmp_path / "out") == ["0", "False"]
    assert (tmp_path / "out/figures.pdf").stat().st_size > 10_000


@pytest.mark.slow
def test_the_kernels_that_are_compiled_early_are_those_that_a_genome_needs(tmp_path):
    path = write_bed(tmp_path / "a.bed", structured(n_snps=1500)[0])
    program = """import pcadapt_core.cli as c
from pcadapt_core.evidence.outlier.kernel import _log_ratios
from pcadapt_core.formats.tables.number_format import spell_rows
from pcadapt_core.scanning.late_kernels import compile_all
from pcadapt_core.stats.angle_kernel import _project
for step in (c.main, compile_all):
    step()
    print(*(len(kernel.signatures) for kernel in (_log_ratios, spell_rows, _project)))"""
    flags = ["--out", tmp_path / "out", "--fit-snps", 1000, "--no-report"]
    assert last_words(program, "find", path, *flags) == ["1"] * 6


def test_a_chunk_is_never_small():
    assert calls().is_small
    assert not calls().chunk(np.arange(10)).is_small


@pytest.mark.parametrize("case", ["calls", "calls_without_map_or_labels", "dosages", "likelihoods"])
def test_the_answers_are_those_of_release_1_1_but_for_a_moved_random_draw(case):
    now, then = CASES[case]().snps, pd.read_csv(NUMBERS / f"{case}.tsv.gz", sep="\t")
    assert now["status"].tolist() == then["status"].tolist()
    assert (now["neg_log10_p"] - then["neg_log10_p"]).abs().median() < 0.002
    np.testing.assert_allclose(now["neg_log10_p"], then["neg_log10_p"], rtol=0.05, atol=0.02)


def test_the_compiled_angles_are_numpys():
    rng = np.random.default_rng(0)
    U, coefs = (rng.normal(0, 0.4, shape).astype(np.float32) for shape in ((50, 3), (4, 1001)))
    exact = U.T @ np.arcsin((coefs[0] + U @ coefs[1:]).clip(-1, 1))
    np.testing.assert_allclose(project_angles(U, coefs, Workers(2)), exact, atol=2e-3)
