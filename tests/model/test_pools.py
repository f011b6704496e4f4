"""The scans of pools, against known truth and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError, Pools, find, load, scan
from pcadapt_core._native import workers
from pcadapt_core.cli import main
from tests import sequenced
from tests.sequenced import as_pools
from tests.synthetic import container, snp_frame, structured


def among_best(result, planted=16):
    return (result.snps.nlargest(planted, "score")["record"] <= planted).sum()


@pytest.mark.parametrize("method", ["find", "fst", "fmodel"])
@pytest.mark.parametrize("n_pools", [2, 3, 14])
def test_planted_snps_come_first(method, n_pools):
    result = scan(as_pools(*structured(sizes=(40,) * n_pools, n_snps=1500), depth=80), method)
    assert among_best(result) >= 14
    assert result.source["kind"] == "pools"


@pytest.mark.parametrize("n_pools", [2, 6])
def test_shallow_and_deep_snps_have_the_same_chance_of_a_small_p_value(n_pools):
    dosages, homes = structured(sizes=(50,) * n_pools, n_snps=12_000, planted=0, fst=0.01)
    depth = np.full((n_pools, 12_000), 150)
    depth[0, :4000], depth[:, 4000:6000] = 8, 12
    snps = find(as_pools(dosages, homes, depth)).snps
    small = snps["neg_log10_p"] > 1.5
    for part in (small[:4000], small[4000:6000], small[6000:]):
        assert 0.4 < part.mean() / 10**-1.5 < 1.5
    assert (snps["qvalue"] < 0.1).sum() <= 1


def test_pools_without_reads_do_not_make_the_complete_snps_outliers():
    dosages, homes = structured(sizes=(50,) * 5, n_snps=8000, planted=0, fst=0.02)
    depth = 60 * (np.random.default_rng(1).random((5, 8000)) > 0.25)
    snps = find(as_pools(dosages, homes, depth)).snps
    assert 0.5 < (snps["neg_log10_p"][depth.all(axis=0)] > 1.5).mean() / 10**-1.5 < 1.5


def test_a_linked_sweep_is_one_region_with_its_carriers():
    result = find(as_pools(*sequenced.linked(), depth=80, placed=True))
    assert 3000 < result.estimates["linkage_reach"] < 20_000
    best = result.regions.iloc[0]
    assert best["start"] <= 1_001_000 and 1_010_000 <= best["end"] < best["start"] + 32_000
    assert best["carriers"] == "sample1"
    assert best["frequency_in_carriers"] > 0.9 > 0.3 > best["frequency_in_others"]
    unlinked = find(as_pools(*structured(sizes=(40,) * 4), depth=80, placed=True))
    assert unlinked.estimates["linkage_reach"] == 0


def test_an_empty_pool_is_set_aside_and_a_deep_snp_is_flagged():
    depth = np.full((4, 800), 60.0)
    depth[3], depth[:3, 0] = 0.02, 200
    result = find(as_pools(*structured(sizes=(40,) * 4), depth))
    assert result.samples["status"].tolist() == ["ok", "ok", "ok", "low_call_rate"]
    assert result.snps["flags"].dropna().to_dict() == {0: "paralog"}


def test_results_depend_neither_on_threads_nor_on_the_counted_allele(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_WORK", 1)
    counted, total = sequenced.pooled(*structured(sizes=(20,) * 12, n_snps=12_000), depth=50)
    pools = Pools.from_counts(counted, total, pool_size=20)
    one, many = (find(pools, threads=threads).snps for threads in (1, 3))
    pd.testing.assert_frame_equal(one, many, check_exact=True)
    turned = find(Pools.from_counts(total - counted, total, pool_size=20)).snps
    assert one["score"].corr(turned["score"]) > 0.99


def test_fst_is_unbiased_at_any_depth_and_pool_size():
    dosages, homes = structured(sizes=(5, 10, 40), n_snps=20_000, planted=0, fst=0.05)
    for depth in (6, 200):
        estimate = scan(as_pools(dosages, homes, depth), "fst").estimates["fst"]
        assert estimate == pytest.approx(0.05, abs=0.004)


def test_fst_is_that_of_hivert_and_others():
    reads, depth, n = np.array([3, 20, 11]), np.array([30, 25, 60]), np.array([10, 40, 24])
    c1, c2, shares = depth.sum(), (depth**2).sum(), (depth + n - 1) / n
    d2, d2_star, p = shares.sum(), (depth * shares).sum() / c1, reads / depth
    within = 2 * (depth * p * (1 - p)).sum() / (c1 - d2)
    between = 2 * (depth * (p - reads.sum() / c1) ** 2).sum() / (d2 - d2_star)
    size = (c1 - c2 / c1) / (d2 - d2_star)
    result = scan(Pools.from_counts(reads[:, None], depth[:, None], pool_size=n // 2), "fst")
    assert result.snps["fst"][0] == pytest.approx(
        (between - within) / (between + (size - 1) * within), 1e-5
    )


def test_allele_counts_give_the_f_model_of_the_calls():
    dosages, homes = structured(n_snps=300)
    counted = np.array([dosages[homes == home].sum(axis=0) for home in range(3)])
    pools = Pools.from_counts(counted, np.full(counted.shape, 50), pool_size=None)
    ours, theirs = (scan(data, "fmodel").snps for data in (pools, container(dosages, homes)))
    np.testing.assert_allclose(ours["score"], theirs["score"], atol=1e-6)


def test_the_f_model_does_not_take_the_noise_of_reads_for_drift():
    pools = as_pools(*structured(sizes=(15,) * 4, n_snps=2000, planted=0, fst=0.05), depth=25)
    drift = list(scan(pools, "fmodel").estimates["population_fst"].values())
    assert np.mean(drift) == pytest.approx(0.05, abs=0.01)


def test_replicate_pools_are_merged_by_population():
    counted, total = sequenced.pooled(*structured(), depth=40)
    twice = pd.DataFrame({"population": list("abcabc")})
    halves = np.vstack([counted, counted]), np.vstack([total, total])
    merged = scan(Pools.from_counts(*halves, pool_size=None, samples=twice), "fst")
    whole = scan(Pools.from_counts(2 * counted, 2 * total, pool_size=None), "fst")
    np.testing.assert_allclose(merged.snps["fst"], whole.snps["fst"], atol=1e-6)


@pytest.mark.parametrize("method", ["factor", "stabilized", "mahalanobis", "learned"])
def test_a_method_for_individuals_refuses_and_names_those_that_can(method):
    with pytest.raises(InputError, match=r"cannot take pools.*find.*fst, fmodel"):
        scan(as_pools(*structured(), depth=30), method)


def test_the_command_writes_regions_genes_and_a_report(tmp_path):
    counts = sequenced.pooled(*structured(sizes=(40, 40)), depth=80)
    path = sequenced.write_sync(tmp_path / "a.sync", *counts, ["lake", "river"])
    genes = sequenced.write_lines(tmp_path / "genes.txt", [["chr1", 1, 20_000, "EDA"]])
    command = ["find", path, "--pool-size", 40, "--genes", genes, "--out", tmp_path / "out"]
    assert main(list(map(str, command))) == 0
    result = load(tmp_path / "out")
    assert result.regions.loc[0, "genes"] == "EDA"
    assert result.regions.loc[0, "carriers"] in ("lake", "river")
    assert result.snps["pos"].tolist() == snp_frame(800)["pos"].tolist()
    assert "in 2 pools" in (tmp_path / "out/report.html").read_text()


def test_without_a_map_the_order_of_the_records_stands_in():
    best = find(as_pools(*sequenced.linked(), depth=80)).regions.iloc[0]
    assert best["n_snps"] == 10
    assert 1000 < best["lead_record"] <= 1010
    assert pd.isna(best["chrom"])


def test_the_frequencies_are_the_pools_own():
    counted, total = sequenced.pooled(*structured(sizes=(40, 40)), depth=80)
    table = find(Pools.from_counts(counted, total, pool_size=40)).tables["frequencies"]
    rows = table["record"] - 1
    np.testing.assert_allclose(table["freq_sample2"], (counted / total)[1, rows], atol=1e-4)
    assert table["n_sample2"].mean() == pytest.approx(20, abs=1)


def test_bare_frequencies_allow_for_depths_that_they_hide():
    dosages, homes = structured(sizes=(40, 40), n_snps=5000, planted=0, fst=0.01)
    depth = 4 + np.random.default_rng(0).gamma(3, 12, (2, 5000))
    counted, total = sequenced.pooled(dosages, homes, depth)
    pools = Pools.from_counts(
        (6e4 * counted / total.clip(1)).round(), 6e4 + 0 * total, pool_size=40
    )
    result = find(replace(pools, measure="frequencies"))
    assert len(result.outliers()) <= 1
    assert any("hide their depths" in warning for warning in result.warnings)
