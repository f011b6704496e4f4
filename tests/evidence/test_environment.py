"""The test of association with the environment."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pcadapt_core import Dosages, InputError, find, load, save
from pcadapt_core.cli import main
from tests import sequenced, synthetic
from tests.making import calls, warns
from tests.synthetic import container, with_gaps

SITES, SIZE, N_SNPS = 20, 15, 3000
RISING, FALLING = set(range(0, 1000, 100)), set(range(1000, 2000, 100))
HOMES = np.repeat(np.arange(SITES), SIZE)
NAMES = [f"pop{site}" for site in range(SITES)]
PATCHY = np.random.default_rng(0).permutation(np.linspace(-1.7, 1.7, SITES))
CLIMATE = pd.DataFrame({"population": NAMES, "temperature": 10 + 3 * PATCHY})


def along_a_coast(seed=1, effect=0.125):
    """Drift accumulates from site to site. Some SNPs follow a variable that does not."""
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0.5, 1.07, N_SNPS) + rng.normal(0, 0.07, (SITES, N_SNPS))
    steps = rng.normal(0, 0.05, (SITES, N_SNPS)).cumsum(axis=0)
    angles += steps - steps.mean(axis=0)
    angles[:, list(RISING)] += effect * PATCHY[:, None]
    angles[:, list(FALLING)] -= effect * PATCHY[:, None]
    return rng.binomial(2, np.sin(angles.clip(0, np.pi / 2))[HOMES] ** 2)


@pytest.fixture(scope="module")
def result():
    return find(container(along_a_coast(), HOMES), env=CLIMATE)


def test_weak_clines_are_found_with_their_variable_and_direction(result):
    assert len(calls(find(container(along_a_coast(), HOMES))) & (RISING | FALLING)) < 12
    assert len(calls(result) & (RISING | FALLING)) >= 17 and len(calls(result)) <= 24
    z = result.snps["z_temperature"]
    assert (z[list(RISING)] > 0).all() and (z[list(FALLING)] < 0).all()
    true = result.regions[(result.regions["lead_record"] - 1).isin(RISING | FALLING)]
    assert true["evidence"].str.contains("environment").all()
    assert set(true["env_variable"]) == {"temperature"}
    rises = (true["lead_record"] <= 1000) == (true["allele"] == "counted")
    assert true["env_direction"].tolist() == np.where(rises, "high", "low").tolist()


def test_a_cline_has_each_sites_frequency_of_the_regions_allele(result):
    region, clines = result.regions.iloc[0], result.tables["clines"]
    cline = clines[clines["lead_record"] == region["lead_record"]]
    counted = along_a_coast()[:, region["lead_record"] - 1].reshape(SITES, SIZE).mean(axis=1) / 2
    wanted = counted if region["allele"] == "counted" else 1 - counted
    np.testing.assert_allclose(cline["frequency"], wanted, atol=1e-4)
    np.testing.assert_allclose(cline["value"], CLIMATE["temperature"])
    assert cline["site"].tolist() == NAMES


def test_z_is_the_whitened_regression_of_the_manual(result):
    p = along_a_coast().reshape(SITES, SIZE, N_SNPS).mean(axis=1) / 2
    x = np.arcsin(np.sqrt(p)) - np.arcsin(np.sqrt(p)).mean(axis=0)
    values, vectors = np.linalg.eigh(np.cov(np.delete(x, list(RISING | FALLING), axis=1)))
    z = PATCHY @ (vectors[:, 1:] / np.sqrt(values[1:])) @ vectors[:, 1:].T @ x
    assert np.corrcoef(z, result.snps["z_temperature"])[0, 1] > 0.98


def test_neutral_p_values_are_uniform_though_the_variable_runs_along_the_structure():
    dosages = along_a_coast(effect=0)
    dosages[HOMES < 5] = with_gaps(dosages[HOMES < 5], np.linspace(0, 0.6, N_SNPS))
    kept = np.arange(len(HOMES)) % SIZE < np.where(HOMES % 2, 4, SIZE)
    table = pd.DataFrame({"population": NAMES, "north": np.arange(SITES)})
    result = find(container(dosages[kept], HOMES[kept]), env=table)
    p = 10 ** -result.snps["env_neg_log10_p"].dropna()
    assert stats.kstest(p, "uniform").statistic < 0.03 and (p < 0.001).sum() <= 7
    assert len(result.regions) <= 1
    assert warns(result, "structure runs along north")


KINDS = {
    "dosages": lambda d: Dosages.from_array(d.astype(float), samples=container(d, HOMES).samples),
    "likelihoods": lambda d: sequenced.as_likelihoods(sequenced.likelihoods_of(d, 5), HOMES),
    "pools": lambda d: sequenced.as_pools(d, HOMES, depth=80),
    "no populations": container,
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_data(kind):
    data = KINDS[kind](along_a_coast(effect=0.22))
    values = PATCHY if kind == "pools" else PATCHY[HOMES]
    if kind == "no populations":
        values = values + np.random.default_rng(2).normal(0, 0.1, len(values))
    found = find(data, env=pd.Series(values, data.samples["id"], name="heat").to_frame())
    assert len(calls(found) & (RISING | FALLING)) >= 15 and len(calls(found)) <= 25
    assert found.estimates["sites"] == (50 if kind == "no populations" else SITES)


def test_a_streamed_scan_gives_nearly_the_same_z(result):
    streamed = find(container(along_a_coast(), HOMES), env=CLIMATE, fit_snps=1500)
    assert streamed.snps["z_temperature"].corr(result.snps["z_temperature"]) > 0.99


def test_units_and_the_counted_allele_change_only_the_sign(result):
    table = CLIMATE.assign(temperature=32 + 1.8 * CLIMATE["temperature"])
    turned = find(container(2 - along_a_coast(), HOMES), env=table).snps
    np.testing.assert_allclose(turned["z_temperature"], -result.snps["z_temperature"], atol=0.02)


def test_ecotypes_within_places_are_a_contrast():
    data = container(along_a_coast(effect=0.25), np.argsort(np.argsort(PATCHY))[HOMES] % 10)
    habitats = data.samples[["id"]].assign(ecotype=np.where(PATCHY[HOMES] > 0, "stream", "sea"))
    found = find(data, env=habitats)
    assert found.estimates["sites"] == SITES
    region = found.regions.dropna(subset="env_variable").iloc[0]
    rises = (region["lead_record"] <= 1000) == (region["allele"] == "counted")
    assert region["env_direction"] == ("stream" if rises else "sea")


def test_variables_that_are_nearly_the_same_are_named_together():
    table = CLIMATE.assign(frost=-PATCHY + np.linspace(0, 0.2, SITES), rain=np.arange(SITES) % 3)
    assert warns(find(container(along_a_coast(), HOMES), env=table), "temperature and frost.")


def test_too_few_sites_are_refused():
    with pytest.raises(InputError, match="only 3 sites"):
        find(container(along_a_coast()[:45], HOMES[:45]), env=CLIMATE)


def test_the_columns_and_tables_come_back_from_the_folder(result, tmp_path):
    assert " ".join(result.snps.columns[11:]) == (
        "outlier_neg_log10_p outlier_qvalue env_neg_log10_p env_qvalue env_variable z_temperature"
    )
    save(result, tmp_path / "out", report=False)
    stored = load(tmp_path / "out")
    assert list(stored.snps) == list(result.snps)
    assert stored.tables["clines"]["site"].tolist() == result.tables["clines"]["site"].tolist()
    assert not stored.factors.columns.str.startswith("env").any()


def test_only_find_takes_an_environment(tmp_path, capsys):
    vcf = synthetic.write_vcf(tmp_path / "in.vcf", along_a_coast()[:20, :50])
    assert main(["scan", str(vcf), "--env", str(vcf), "--out", str(tmp_path / "out")]) == 2
    assert "does not use an environment" in capsys.readouterr().err
