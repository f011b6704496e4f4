"""What release 1.0 (commit f6ad219) promised. These tests use its public faces only, and are never
edited to follow a change: a later release adds a folder of its own.

`scores.tsv` is what that commit gave for `genotypes.vcf.gz`, three Balding-Nichols populations
with 3% of their calls missing, under the settings in `test_scores.py`.
"""

import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent

MOCK_BAYESCAN = """#!/usr/bin/env python3
import sys

loci = int(open(sys.argv[1]).readline().split("=")[1])
rows = (f"{i} 0.5 {i / 100} 0.25 0.1 0.2\\n" for i in range(1, loci + 1))
open("scan_fst.txt", "w").write("prob log10(PO) qval alpha fst\\n" + "".join(rows))
"""


def lay_out_inputs(folder):
    for name in ("genotypes.vcf.gz", "samples.tsv"):
        shutil.copy(HERE / name, folder)
    files = {
        "genes.txt": "1 1 9000 FIRST\n1 50000 120000 LONG\n2 1 900000 FAR\n",
        "sets.gmt": "one\t\tFIRST\ntwo\t\tLONG\tFAR\n",
        "gwas.tsv": "DISEASE/TRAIT\tCHR_ID\tCHR_POS\tSNPS\nHeight\t1\t1000\trs0\n",
        "keep.txt": "".join(f"ind{i}\n" for i in range(59)),
        "remove.txt": "ind0\n",
        "bayescan": MOCK_BAYESCAN,
    }
    for name, content in files.items():
        (folder / name).write_text(content)
    (folder / "bayescan").chmod(0o755)


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    lay_out_inputs(tmp_path)
    monkeypatch.chdir(tmp_path)


def header(path):
    return Path(path).read_text(encoding="utf-8").partition("\n")[0].split("\t")


def starts_with(path, columns):
    """Later releases may add columns, but only after these."""
    return header(path)[: len(columns.split())] == columns.split()
