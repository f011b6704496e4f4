"""`find` from end to end."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from manual import derived
from pcadapt_core import InputError, find, load, read, save, scan
from pcadapt_core._native import workers
from pcadapt_core.cli import main
from tests import sequenced, synthetic
from tests.formats import writers
from tests.making import PLANTED, calls, clean, linked, warns
from tests.synthetic import container, with_gaps


def test_the_command_writes_regions_with_their_genes_and_says_what_it_did(tmp_path, capsys):
    dosages, homes = linked()
    vcf = synthetic.write_vcf(tmp_path / "in.vcf", dosages)
    pops, genes = synthetic.write_pops(tmp_path / "pops.tsv", homes), tmp_path / "genes.txt"
    genes.write_text("chr1 690000 712000 SWEPT\nchr1 10000 20000 OTHER\n")
    flags = ["--pops", pops, "--genes", genes, "--out", tmp_path / "out", "--no-report"]
    assert main(["find", *map(str, [vcf, *flags])]) == 0
    printed = capsys.readouterr().err
    assert all(f"{step}:" in printed for step in ("Samples", "Linkage", "Structure", "Artefacts"))
    result = load(tmp_path / "out")
    assert " ".join(result.snps.columns[6:]) == (
        "neg_log10_p qvalue factor region flags window_neg_log10_p"
    )
    assert list(result.regions["genes"].dropna()) == ["SWEPT"]
    sizes = result.snps["region"].value_counts().sort_index()
    assert list(sizes) == list(result.regions["n_snps"])
    assert set(result.snps["region"].dropna().index) == calls(result)


@pytest.mark.parametrize("planted", [0, PLANTED])
def test_a_result_comes_back_from_its_folder(planted, tmp_path):
    result = find(container(*clean(planted=planted), placed=True))
    save(result, tmp_path / "out", report=False)
    for name in ("regions", "peaks", "samples", "blocks"):
        table, stored = result.tables[name], load(tmp_path / "out").tables[name]
        assert list(stored) == list(table)
        pd.testing.assert_frame_equal(stored, table.astype(stored.dtypes))


def test_a_folder_of_format_version_2_opens_whole():
    result = load(Path(__file__).parents[1] / "stored/version_2")
    assert (len(result.snps), len(result.samples), result.method) == (250, 41, "find")
    assert list(result.samples["status"].value_counts().items()) == [("ok", 40), ("duplicate", 1)]
    assert result.regions["n_snps"].sum() == result.snps["region"].count() > 0


@pytest.fixture(scope="module")
def small():
    dosages = with_gaps(clean(sizes=(20, 20, 20), n_snps=400, planted=6)[0], 0.03)
    dosages[1] = dosages[0]
    return dosages


@pytest.mark.parametrize("name", writers.WRITERS)
def test_every_format_gives_the_same_result_whichever_allele_it_counts(name, small, tmp_path):
    genotypes = read(writers.write(name, tmp_path, small))
    found = find(genotypes, labels=False)
    wanted = find(container(small, placed=bool(genotypes.placed.all())))
    columns = ["status", "score", "qvalue", "factor", "region", "flags"]
    pd.testing.assert_frame_equal(
        found.snps[columns], wanted.snps[columns], check_categorical=False
    )
    assert list(found.samples["status"]) == list(wanted.samples["status"])
    assert len(found.regions) >= 4


def test_the_counted_allele_does_not_matter_with_labels_and_linkage():
    dosages, homes = linked()
    flipped = np.where(np.arange(4000) % 3 == 0, 2 - dosages, dosages)
    first, second = (
        find(container(with_gaps(d, 0.05), homes, placed=True)) for d in (dosages, flipped)
    )
    pd.testing.assert_frame_equal(first.snps, second.snps)
    pd.testing.assert_frame_equal(*(r.regions.drop(columns="allele") for r in (first, second)))


def test_threads_change_nothing(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_WORK", 1)
    genotypes = container(with_gaps(linked(n_snps=17_000)[0], 0.02), placed=True)
    one, many = (find(genotypes, threads=threads) for threads in (1, 5))
    pd.testing.assert_frame_equal(one.snps, many.snps, check_exact=True)


def test_a_result_records_the_constants_behind_it_and_each_belongs_to_some_scan():
    dosages, homes = clean(n_snps=400)
    reads = sequenced.as_likelihoods(sequenced.likelihoods_of(dosages, 5))
    results = [
        find(data) for data in (container(dosages), reads, sequenced.as_pools(dosages, homes, 50))
    ]
    results.append(scan(container(dosages), "stabilized"))
    heat = pd.DataFrame({"id": synthetic.sample_ids(120), "heat": np.arange(120) % 5})
    results.append(find(container(dosages), env=heat))
    of_calls, _, of_pools, *_ = recorded = [result.estimates["tuning"] for result in results]
    assert of_calls["checks.relatives"]["duplicate"] == 2**-1.5
    assert "model.pools" in of_pools.keys() - of_calls.keys()
    assert set().union(*recorded) == dict(derived.tunings()).keys() - {"evidence.fmodel"}


def test_a_k_that_is_too_small_is_warned_of():
    genotypes = container(clean()[0])
    assert warns(find(genotypes, K=1), "Structure goes on beyond K = 1")
    assert not find(genotypes, K=2).warnings


@pytest.mark.parametrize("labels", [False, True])
@pytest.mark.parametrize("shape", ["clones", "few_snps", "one_snp", "four", "empty_individual"])
def test_degenerate_data_give_finite_results_or_a_clear_error(shape, labels, tmp_path):
    dosages, homes = clean(sizes=(2, 2) if shape == "four" else (10, 10), n_snps=800)
    dosages[0] = -1 if shape == "empty_individual" else dosages[0]
    odd = {"clones": dosages[homes], "few_snps": dosages[:, :5], "one_snp": dosages[:, :1]}
    try:
        result = find(container(odd.get(shape, dosages), homes, placed=True), labels=labels)
    except InputError as error:
        assert shape in odd and "SNPs" in str(error)
    else:
        assert np.isfinite(result.snps["score"][result.snps["status"] == "ok"]).all()
        save(result, tmp_path / "out", report=False)


def test_k_is_no_larger_than_the_snps_can_bear():
    dosages, _ = clean(sizes=(40,) * 12, n_snps=30, planted=0, fst=0.3)
    assert find(container(dosages)).estimates["K"] <= 3


def test_labels_find_what_no_factor_shows():
    dosages, homes = clean(sizes=(20,) * 12, fst=1e-4, planted=2)
    with_labels, without = find(container(dosages, homes)), find(container(dosages))
    assert {0, 1} <= calls(with_labels)
    assert warns(without, "not evidence") and not warns(with_labels, "not evidence")


def test_populations_that_go_unused_are_warned_of():
    dosages, homes = clean(sizes=(5,) * 24, n_snps=200)
    assert warns(find(container(dosages, homes)), "24 populations were not compared", "240 common")
    assert not warns(find(container(dosages, homes), labels=False), "not compared")


def test_the_methods_of_pools_tell_only_of_what_was_done(tmp_path):
    save(find(sequenced.as_pools(*sequenced.linked(), depth=80, placed=True)), tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text()
    assert "beyond the noise of sampling" in page
    assert "Tracy-Widom test of each" not in page and "components were fitted on" not in page


def test_a_folder_of_format_version_3_opens_whole():
    result = load(Path(__file__).parents[1] / "stored/version_3")
    assert {"regions", "peaks", "clines"} <= result.tables.keys()
    assert {"window_neg_log10_p", "z_temperature"} <= set(result.snps)
    assert result.regions["n_snps"].sum() == result.snps["region"].count() > 0
