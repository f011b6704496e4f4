"""`find` on genotype likelihoods and on dosages, against hard calls and known truth."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Dosages, InputError, find, load, scan
from pcadapt_core._native import workers
from pcadapt_core.cli import main
from tests import sequenced
from tests.sequenced import as_likelihoods, likelihoods_of
from tests.synthetic import container, snp_frame, structured


@pytest.mark.parametrize("kind", ["likelihoods", "dosages"])
@pytest.mark.parametrize("labelled", [False, True])
def test_certain_data_give_the_result_of_the_calls(kind, labelled):
    dosages, homes = structured(sizes=(30, 40, 50), n_snps=2000)
    calls = container(dosages, homes if labelled else None, placed=True)
    if kind == "dosages":
        certain = Dosages.from_array(dosages, snps=calls.snps, samples=calls.samples)
    else:
        certain = as_likelihoods(np.eye(3)[dosages], homes if labelled else None, calls.snps)
    ours, theirs = find(certain), find(calls)
    np.testing.assert_allclose(ours.snps["score"], theirs.snps["score"], rtol=0.01, atol=0.01)
    assert ours.snps["score"].corr(theirs.snps["score"], method="spearman") > 0.9999
    assert set(ours.regions["lead_id"]) == set(theirs.regions["lead_id"])


def test_the_fits_are_those_of_the_likelihood_and_of_plain_em():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, (300, 1))
    values = likelihoods_of(rng.binomial(2, 0.45 + 0.25 * x, (300, 5)), depth=1.5)
    data, X = as_likelihoods(values), np.column_stack([np.ones(300), x])
    fitted = data.regress(np.arange(5), np.arange(300), x, workers.Workers())

    def joint(p, snp):
        return np.column_stack([(1 - p) ** 2, 2 * p * (1 - p), p**2]) * values[:, snp]

    for snp in range(5):
        grid = np.linspace(0.2, 0.7, 501)
        best = grid[np.argmax([np.log(joint(p, snp).sum(axis=1)).sum() for p in grid])]
        assert data.frequencies[snp] == pytest.approx(best, abs=0.002)
        line = np.array([1.0, 0])
        for _ in range(100):
            chances = joint(X @ line / 2, snp)
            line = np.linalg.lstsq(X, chances @ [0, 1, 2] / chances.sum(axis=1))[0]
        np.testing.assert_allclose(fitted.estimates[:, snp], line, atol=0.01)
    # One read tells half of what a genotype does, and none tells nothing.
    one_read = np.where(rng.random((2, 2000, 1)) < 0.5, [1, 0.5, 0], [0, 0.5, 1])
    values = np.concatenate([one_read.repeat(20, axis=0), np.ones((1, 2000, 3))])
    np.testing.assert_allclose(as_likelihoods(values).information, [0.5] * 40 + [0], atol=1e-3)


@pytest.mark.parametrize("labelled", [False, True])
def test_planted_snps_come_first_at_low_depth(labelled):
    dosages, homes = structured(sizes=(40, 40, 40), n_snps=3000)
    result = find(as_likelihoods(likelihoods_of(dosages, 1.5), homes if labelled else None))
    assert result.estimates["K"] == 2
    assert (result.snps.nlargest(16, "score")["record"] <= 16).sum() >= 15
    assert set(result.samples["status"]) == {"ok"}
    if labelled:
        assert result.regions["frequency_in_carriers"][:10].mean() > 0.93, "not shrunk to the mean"


@pytest.mark.parametrize("labelled", [False, True])
def test_depth_makes_neither_factors_nor_outliers(labelled):
    dosages, homes = structured(sizes=(40, 40, 40), n_snps=9000, planted=0, fst=0.02)
    depth = np.array([0.7, 2, 10])[homes, None] * np.ones(9000)
    depth[::2] *= 2
    depth[:, :3000] /= 3
    depth[homes == 2, 3000:4000] = 0.3
    result = find(as_likelihoods(likelihoods_of(dosages, depth), homes if labelled else None))
    assert result.estimates["K"] == 2
    small = result.snps["neg_log10_p"] > 1.5
    for part in (small[:3000], small[4000:]):
        assert 0.3 < part.mean() / 10**-1.5 < 1.6
    # Without labels this is about 1.6, a limit that docs/pools.md states.
    assert 0.3 < small[3000:4000].mean() / 10**-1.5 < (1.6 if labelled else 2)
    assert (result.snps["qvalue"] < 0.1).sum() <= 1
    factors = result.factors[["factor_1", "factor_2"]]
    gaps = factors[::2].groupby(homes[::2]).mean() - factors[1::2].groupby(homes[1::2]).mean()
    assert np.abs(gaps).to_numpy().max() < 0.25


def test_duplicates_relatives_and_mixtures_are_found_at_2x():
    dosages, _ = structured(sizes=(40, 40), n_snps=8000, planted=0)
    rng, dosages = np.random.default_rng(1), dosages.astype(float)
    dosages[1] = dosages[0]
    dosages[3] = rng.binomial(1, dosages[2] / 2) + rng.binomial(1, dosages[2:40].mean(axis=0) / 2)
    dosages[50] = (dosages[50] + structured(sizes=(40, 41), n_snps=8000, planted=0)[0][80]) / 2
    depth = np.where(np.arange(80) == 50, 6, 2)[:, None]
    samples = find(as_likelihoods(likelihoods_of(dosages, depth))).samples
    assert sorted(samples["status"][:4]) == ["duplicate", "ok", "ok", "relative"]
    assert samples["status"][4:].loc[lambda status: status != "ok"].to_dict() == {
        50: "contaminated"
    }
    np.testing.assert_allclose(samples["kinship"][[0, 2]], [0.5, 0.25], atol=0.05)


def test_too_few_reads_skip_the_checks_and_say_so():
    dosages, _ = structured(sizes=(40, 40), n_snps=1000, fst=0.1)
    result = find(as_likelihoods(likelihoods_of(dosages, 0.4)))
    assert set(result.samples["status"]) == {"ok"}
    assert any("were skipped for all individuals" in warning for warning in result.warnings)


def test_poorly_imputed_dosages_do_not_pass_for_relatives():
    dosages, _ = structured(sizes=(40, 40), n_snps=1000)
    result = find(Dosages.from_array(0.6 * dosages + 0.4 * dosages.mean(axis=0)))
    assert set(result.samples["status"]) == {"ok"}
    assert any("well imputed" in warning for warning in result.warnings)


def test_linked_snps_are_thinned_and_a_sweep_is_one_region():
    dosages, homes = sequenced.linked(sizes=(40,) * 4)
    result = find(as_likelihoods(likelihoods_of(dosages, 2), homes, snp_frame(3000)))
    assert result.estimates["snps_fitted"] < 1000
    assert result.regions.loc[0, ["start", "end", "carriers"]].tolist() == [
        1_001_000,
        1_010_000,
        "pop0",
    ]


def test_results_do_not_depend_on_threads(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_WORK", 1)
    dosages, homes = structured(n_snps=5000)
    data = as_likelihoods(likelihoods_of(dosages, 2), homes)
    one, many = (find(data, threads=threads).snps for threads in (1, 3))
    pd.testing.assert_frame_equal(one, many, check_exact=True)


@pytest.mark.parametrize("method", ["factor", "mahalanobis", "fst", "fmodel"])
def test_another_method_refuses_and_names_find(method):
    with pytest.raises(InputError, match=r"cannot take likelihoods\. Use pcadapt find"):
        scan(as_likelihoods(likelihoods_of(structured()[0], 2)), method)


def test_the_command_writes_a_report(tmp_path):
    path = sequenced.write_beagle(tmp_path / "a.beagle", likelihoods_of(structured()[0], 3))
    assert main(["find", str(path), "--out", str(tmp_path / "out")]) == 0
    assert (load(tmp_path / "out").outliers()["record"][:10] <= 16).all()
    assert "genotype likelihoods" in (tmp_path / "out/report.html").read_text()


def test_small_shallow_groups_do_not_make_rare_alleles_outliers():
    rng, homes = np.random.default_rng(0), np.repeat(np.arange(16), 8)
    angles = np.arcsin(np.sqrt(np.geomspace(0.04, 0.6, 8000))) + rng.normal(0, 0.1, (16, 8000))
    dosages = rng.binomial(2, np.sin(angles.clip(0)[homes]) ** 2)
    depth = np.array([0.5, 4, 1, 8])[homes % 4, None]
    snps = find(as_likelihoods(likelihoods_of(dosages, depth), homes), sample_checks=False).snps
    assert (snps["neg_log10_p"][:4000] > 3).sum() <= 8, "4 are expected"
