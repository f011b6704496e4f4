"""Simulated reads, and the studies that compare ways of sequencing."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from pcadapt_core.study.pipeline.config import checked_config
from pcadapt_core.study.pipeline.plan import Plan
from pcadapt_core.study.pipeline.sample import write_data
from pcadapt_core.study.pipeline.scanning import run_scan
from pcadapt_core.study.simulate import reads
from tests.synthetic import container, structured

ROOT = Path(__file__).parents[2]
DOSAGES, HOMES = structured(sizes=(30, 30, 30), n_snps=1500)


def drawn(draw, *settings):
    blocks = draw(container(DOSAGES, HOMES), reads.Sequencing(*settings), np.random.default_rng(0))
    return np.concatenate(list(blocks))


def test_reads_have_the_depth_and_the_errors_that_were_asked_for():
    counts = drawn(reads.individual_reads, [1, 6], 0.03, 0)
    depths = counts.sum(axis=2).mean(axis=0)
    np.testing.assert_allclose(depths.reshape(3, 30).mean(axis=1), [1, 6, 1], rtol=0.02)
    for dosage, shares in enumerate([[0.97, 0.01], [0.49, 0.49], [0.01, 0.97]]):
        totals = counts[DOSAGES.transpose() == dosage].sum(axis=0)
        np.testing.assert_allclose(totals / totals.sum(), [*shares, 0.01, 0.01], atol=0.004)
    by_site = drawn(reads.pool_reads, [1000], 0, 0.25).sum(axis=(1, 2))
    assert by_site.std() / by_site.mean() == pytest.approx(0.25, abs=0.02)


def test_the_likelihoods_are_calibrated():
    values = reads.likelihoods(drawn(reads.individual_reads, [2], 0.05, 0), 0.05)
    posterior = values * np.bincount(DOSAGES.ravel())
    chance = (posterior[..., 1] / posterior.sum(axis=2)).ravel()
    bands = pd.DataFrame({"said": chance, "was": DOSAGES.T.ravel() == 1})
    means = bands.groupby(np.digitize(chance, [0.2, 0.4, 0.6, 0.8])).mean()
    np.testing.assert_allclose(means["said"], means["was"], atol=0.015)


def test_a_deep_pool_has_the_frequency_of_its_individuals():
    counts = drawn(reads.pool_reads, [1e6], 0, 0)
    expected = DOSAGES.reshape(3, 30, -1).mean(axis=1).T / 2
    np.testing.assert_allclose(counts[..., 1] / counts.sum(axis=2), expected, atol=0.003)


@pytest.fixture(scope="module")
def plan():
    config = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    designs = {"pools": {"depth": [80], "error": [0, 0.01]}, "individuals": {"depth": [3, [1, 8]]}}
    study = {"methods": ["find", "fst"], "auto_K": True, "replicates": 1, "sequencing": designs}
    config["studies"] = {"reads": study | {"cases": {"a": {"scenario": "divergence"}}}}
    config["external"] = {
        "sites": {"command": "gzip -dc {beagle} | tail -n +2 | awk '{print NF}' > {scores}"},
        "pools": {"command": "awk '{print $1}' {frequencies} > {scores}"},
    }
    return Plan(checked_config(config, ROOT / "workflow/schemas/config.schema.yaml"))


def test_each_design_has_the_same_individuals_and_the_methods_that_can_take_it(plan):
    rows = pd.DataFrame(plan.studies["reads"])
    assert rows["sample"].nunique() == 1
    assert rows.groupby("case", sort=False)["method"].agg(" ".join).to_dict() == {
        "a": "find fst",
        "a, pools at 80x, error 0": "find fst pools",
        "a, pools at 80x, error 0.01": "find fst pools",
        "a, individuals at 3x": "find sites",
        "a, individuals at 1/8x": "find sites",
    }
    specs = rows["scan"].map(lambda name: plan.jobs.stages["scan"][name].spec)
    seeds = specs[2:].map(lambda spec: spec["reads"]["seed"])
    assert seeds.groupby(rows["case"]).nunique().eq(1).all()
    assert seeds.nunique() == 4
    assert not {"sites", "pools"} & {row["method"] for row in plan.sweep}


@pytest.mark.parametrize(
    ("case", "method"),
    [
        ("pools at 80x, error 0", "find"),
        ("individuals at 3x", "find"),
        ("individuals at 3x", "sites"),
    ],
)
def test_a_scan_gets_the_reads(plan, case, method, tmp_path):
    write_data(container(DOSAGES, HOMES), pd.DataFrame({"id": []}), tmp_path)
    (row,) = (
        r for r in plan.studies["reads"] if (r["case"], r["method"]) == (f"a, {case}", method)
    )
    run_scan(plan.jobs.stages["scan"][row["scan"]].spec, tmp_path, 1, tmp_path)
    scores = pd.read_csv(tmp_path / "scores.tsv", sep="\t")
    assert scores["id"].tolist() == [f"snp{i + 1}" for i in range(1500)]
    if method == "find":
        assert (scores["score"].nlargest(16).index < 16).sum() >= 15
    else:
        assert set(scores["score"]) == {3 + 3 * 90}
