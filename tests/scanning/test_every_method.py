"""What holds for all methods."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError, save, scan
from pcadapt_core._native import workers
from tests.synthetic import container, structured, with_gaps

WITH_FACTORS = ["factor", "stabilized", "mahalanobis", "learned"]
BUILT_IN = [*WITH_FACTORS, "fst", "fmodel"]


@pytest.mark.parametrize("method", BUILT_IN)
@pytest.mark.parametrize(("ploidy", "missing"), [(2, 0), (2, 0.1), (1, 0.05), (4, 0.05)])
def test_planted_snps_come_first(method, ploidy, missing):
    dosages, homes = structured(ploidy=ploidy, sizes=(40, 40, 40))
    snps = scan(container(with_gaps(dosages, missing), homes, ploidy=ploidy), method).snps
    assert (snps.nlargest(16, "score")["record"] <= 16).sum() >= 14


@pytest.mark.parametrize("method", WITH_FACTORS)
def test_an_outlier_gets_the_factor_that_it_follows(method):
    dosages, homes = structured(sizes=(30, 30, 30), planted=0, n_snps=2000)
    dosages[60:] = structured(sizes=(30,), planted=0, n_snps=2000, fst=0.2)[0]
    dosages[:, 0], dosages[:, 1] = 2 * (homes == 2), np.array([0, 2, 1])[homes]
    assert list(scan(container(dosages), method, K=2).snps["factor"][:2]) == [1, 2]


@pytest.mark.parametrize("method", BUILT_IN)
def test_every_record_keeps_its_row_and_gets_a_reason(method):
    dosages, homes = structured()
    dosages[:, 20:24] = [0, -1, 1, 0]
    dosages[0, 23] = 1
    dosages[:, 24] = 2 * (homes == 0)
    result = scan(container(dosages, homes, placed=True), method, min_maf=0.02)
    snps = result.snps
    assert list(snps.columns[:6]) == ["record", "chrom", "pos", "id", "status", "score"]
    assert list(snps["id"]) == [f"rs{i}" for i in range(800)]
    reasons = ["monomorphic", "all_missing", "invariant_genotype", "low_maf", "ok"]
    assert list(snps["status"][20:25]) == reasons
    assert (np.isfinite(snps["score"]) == (snps["status"] == "ok")).all()
    assert 24 in snps["score"].nlargest(17).index, "a fixed difference is an outlier"
    assert sum(result.status_counts.values()) == 800


@pytest.mark.parametrize("method", WITH_FACTORS)
def test_results_depend_on_the_seed_and_not_on_threads(method, monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_WORK", 1)
    genotypes = container(with_gaps(structured(n_snps=17_000)[0], 0.02), placed=True)
    short = {"steps": 30, "burnin": 10} if method == "factor" else {}
    one, many, other = (
        scan(genotypes, method, K=2, seed=seed, threads=threads, **short)
        for seed, threads in ((3, 1), (3, 5), (4, 1))
    )
    pd.testing.assert_frame_equal(one.snps, many.snps, check_exact=True)
    pd.testing.assert_frame_equal(one.factors, many.factors, check_exact=True)
    assert not one.snps.equals(other.snps)


@pytest.mark.parametrize("method", ["factor", "stabilized", "learned", "fst", "fmodel"])
def test_the_counted_allele_does_not_matter(method):
    dosages, homes = structured()
    flipped = np.where(np.arange(800) % 3 == 0, 2 - dosages, dosages)
    first, second = (scan(container(d, homes), method).snps["score"] for d in (dosages, flipped))
    np.testing.assert_allclose(first, second, atol=1e-4)


@pytest.mark.parametrize("method", WITH_FACTORS)
@pytest.mark.parametrize("dropout", [False, True])
def test_uneven_missingness_makes_no_outliers_or_is_warned_of(method, dropout):
    dosages, homes = structured(sizes=(40, 40, 40), n_snps=3000)
    complete = scan(container(dosages), method, K=2).outliers()
    dosages[:40] = with_gaps(dosages[:40], 0.4)
    dosages[40 : 40 + 40 * dropout, 2000:] = -1
    result = scan(container(dosages, homes), method, K=2)
    warned = any("missing calls" in warning for warning in result.warnings)
    assert warned == (dropout and method not in ("stabilized", "learned"))
    assert warned or len(result.outliers()) <= len(complete) + 5
    assert (result.snps.nlargest(16, "score")["record"] <= 16).sum() >= 14


@pytest.mark.parametrize("method", WITH_FACTORS)
@pytest.mark.parametrize(("sizes", "K"), [((25, 25), 1), ((25, 25), 9), ((50,), 3), ((2, 2), 2)])
def test_any_k_gives_finite_results(method, sizes, K, tmp_path):
    result = scan(container(structured(sizes=sizes, planted=0)[0]), method, K=K)
    assert np.isfinite(result.snps["score"][result.snps["status"] == "ok"]).all()
    assert np.isfinite(result.factors.filter(like="factor_")).all(axis=None)
    save(result, tmp_path / "out", report=False)


@pytest.mark.parametrize("method", BUILT_IN)
@pytest.mark.parametrize("shape", ["clones", "few_snps", "one_snp"])
def test_degenerate_data_give_finite_results_or_a_clear_error(method, shape, tmp_path):
    dosages, homes = structured(sizes=(10, 10))
    dosages = {"clones": dosages[homes], "few_snps": dosages[:, :5], "one_snp": dosages[:, :1]}[
        shape
    ]
    try:
        result = scan(container(dosages, homes), method)
    except InputError as error:
        assert "SNPs" in str(error)
    else:
        assert np.isfinite(result.snps["score"][result.snps["status"] == "ok"]).all()
        save(result, tmp_path / "out", report=False)


def test_an_individual_without_calls_is_named():
    dosages, _ = structured()
    dosages[7] = -1
    with pytest.raises(InputError, match="'ind7'"):
        scan(container(dosages))


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("fst", {"K": 2}, "K does not apply to the method fst"),
        ("stabilized", {"steps": 9}, "steps does not apply"),
        ("factor", {"ld_r2": 0.3}, "only together with ld_thin"),
        ("factor", {"K": 0}, "K must be"),
        ("factor", {"K": 2.5}, "K must be"),
        ("factor", {"steps": 100, "burnin": 100}, r"burnin must be less than steps \(100\)"),
        ("factor", {"beta": float("nan")}, "beta must be"),
        ("factor", {"seed": -1}, "seed must be"),
        ("fmodel", {}, "population"),
        ("pca", {}, "unknown method"),
    ],
)
def test_a_bad_option_is_refused_by_name(method, options, message):
    with pytest.raises(InputError, match=message):
        scan(container(structured()[0]), method, **options)
