"""`pcadapt example`, and what `find` makes of it."""

import pandas as pd
import pytest

from pcadapt_core import load
from pcadapt_core.cli import main

pytestmark = pytest.mark.slow


def test_find_puts_the_sweeps_on_top_and_names_the_duplicate(example):
    truth = pd.read_csv(example / "example/truth.tsv", sep="\t")
    result = load(example / "found")
    best = result.regions.head(3)
    for sweep in truth[truth["kind"] == "sweep"].itertuples():
        covers = (best["start"] <= sweep.pos) & (sweep.pos <= best["end"])
        (genes,) = best["genes"][covers & (best["chrom"] == sweep.chrom)]
        assert sweep.gene in genes.split()
    (aside,) = result.samples[result.samples["status"] != "ok"].itertuples()
    (copy,) = truth[truth["kind"] == "duplicate"].itertuples()
    assert (aside.status, {aside.id, aside.closest}) == ("duplicate", {copy.id, copy.copy_of})


def test_one_seed_gives_the_same_files_and_another_replaces_nothing(example, capsys):
    folder = example / "example"
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert main(["example", "--out", str(folder)]) == 0
    assert main(["example", "--out", str(folder), "--seed", "2"]) == 2
    assert "with other contents" in capsys.readouterr().err
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("command", ["find {0}/genotypes.vcf.gz", "example --seed -1"])
def test_the_example_is_not_replaced_by_a_result_or_a_bad_seed(example, command):
    folder = example / "example"
    assert main([*command.format(folder).split(), "--out", str(folder)]) == 2
    assert (folder / "genotypes.vcf.gz").exists()
