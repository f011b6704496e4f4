"""The wrapper, run on a mock of BayeScan, and on the real program if it is on PATH."""

import shutil

import numpy as np
import pytest

from pcadapt_core import InputError, scan
from tests.synthetic import container, structured

MOCK = """#!/usr/bin/env python3
import sys

open({log!r}, "w").write(" ".join(sys.argv[2:]) + "\\n" + open(sys.argv[1]).read())
open("scan_fst.txt", "w").write({output!r})
print("last words")
sys.exit({code})
"""
HEADER = "  prob  log10(PO)  qval  alpha  fst\n"
ROWS = "1 1.0 1000 0.0 1.5 0.3 \n2 0.5 0.0 0.25 -0.1 0.1 \n"


def run_mock(folder, output, code=0, **options):
    program, log = folder / "my bayescan", folder / "log"
    program.write_text(MOCK.format(log=str(log), output=output, code=code))
    program.chmod(0o755)
    dosages = [[0, 0, 2], [1, 0, -1], [2, 0, 1], [2, 0, 0]]
    genotypes = container(np.array(dosages), [0, 0, 1, 1])
    return scan(genotypes, "bayescan", bayescan_path=str(program), **options), log.read_text()


def test_the_input_and_settings_reach_the_program_and_its_rows_come_back(tmp_path):
    result, log = run_mock(tmp_path, HEADER + ROWS, threads=3, bayescan_burnin=7)
    assert "-threads 3" in log
    assert "-burn 7" in log
    assert (
        "[loci]=2\n\n[populations]=2\n\n[pop]=1\n1 4 2 1 3\n2 2 2 2 0\n\n[pop]=2\n1 4 2 4 0\n"
        in log
    )
    assert result.snps["log10_bf"].fillna(-9).tolist() == [5, -9, 1]


def test_version_2_0_1_gets_its_q_values_computed(tmp_path):
    output = "prob log10(PO) alpha fst\n1 1.0 1000 1.5 0.3\n2 0.5 0.0 -0.1 0.1\n"
    assert run_mock(tmp_path, output)[0].snps["qvalue"].dropna().tolist() == [0, 0.25]


@pytest.mark.parametrize(
    ("output", "code", "message"),
    [
        (HEADER + ROWS, 3, "exited with code 3.*last words"),
        ("", 0, "unknown header"),
        (HEADER + ROWS[:23], 0, "1 rows for 2 loci"),
        (HEADER + ROWS[:-6], 0, "for locus 2"),
        (HEADER + ROWS.replace("0.5", "-nan"), 0, "for locus 2"),
    ],
)
def test_a_failure_of_the_program_is_reported(tmp_path, output, code, message):
    with pytest.raises(InputError, match=message):
        run_mock(tmp_path, output, code)


def test_an_absent_program_comes_with_directions(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match=r"not found on PATH.*bioconda.*fmodel"):
        scan(container(*structured()), "bayescan")


@pytest.mark.skipif(not shutil.which("bayescan"), reason="BayeScan is not on PATH")
def test_the_real_program_agrees_with_the_built_in_model():
    genotypes = container(*structured(n_snps=200, planted=8))
    chain = {"pilots": 5, "pilot_length": 300, "burnin": 1000, "samples": 1000, "thinning": 2}
    real = scan(genotypes, "bayescan", **{f"bayescan_{k}": v for k, v in chain.items()}).snps
    assert real["posterior"].corr(scan(genotypes, "fmodel").snps["posterior"]) > 0.95
