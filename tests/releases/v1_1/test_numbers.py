"""The answers of `find` and `learned`, and what their results hold, against release 1.1's."""

import functools
import inspect
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pcadapt_core as pc
from tests.releases.v1_1.cases import CASES

NUMBERS = Path(__file__).with_name("numbers")
RECORDS = json.loads((NUMBERS / "records.json").read_text())
# Pools had a rule for rare alleles and random draws of their own, so only their answer is held.
EXACT = [case for case in CASES if case != "pools"]
SIGNATURES = {
    "Dosages.from_array": "dosages * ploidy snps samples",
    "Likelihoods.from_array": "likelihoods * snps samples",
    "Pools.from_counts": "counted total * pool_size ploidy min_depth snps samples",
    "Dosages": "values snps samples ploidy source",
    "Likelihoods": "codes frequencies sums snps samples ploidy source",
    "Pools": "counted depth snps samples measure ploidy least_depth source",
    "ScanResult": "method snps factors parameters estimates warnings source k_curve tables",
}


@functools.cache
def result(case):
    return CASES[case]()


def released(case):
    """Rounding can move a Monte Carlo draw, so a case may have numbers for each processor."""
    paths = NUMBERS.glob(f"{case}.*tsv.gz")
    tables = [pd.read_csv(path, sep="\t", dtype={"flags": "string"}) for path in paths]
    now = result(case).snps["neg_log10_p"]
    return min(tables, key=lambda then: (then["neg_log10_p"] - now).abs().max())


@pytest.mark.parametrize("case", EXACT)
def test_scores_q_values_regions_and_flags(case):
    now, then = result(case).snps, released(case)
    assert now["status"].tolist() == then["status"].tolist()
    np.testing.assert_allclose(now["neg_log10_p"], then["neg_log10_p"], rtol=0, atol=0.002)
    # That release clumped neighbours that set different populations apart, and so gave some SNPs
    # that it did not call the q-value of another signal.
    held = (np.fmin(now["qvalue"], then["qvalue"]) < 0.1) | ("region" not in then)
    ours, theirs = (np.log10(table["qvalue"][held]) for table in (now, then))
    np.testing.assert_allclose(ours, theirs, atol=0.002)
    if "region" in then:
        assert now["region"].fillna(0).tolist() == then["region"].fillna(0).tolist()
        assert now["flags"].fillna("").tolist() == then["flags"].fillna("").tolist()


def test_pools_keep_their_ranking_their_best_regions_and_their_flags():
    now, then = result("pools").snps, released("pools")
    # Two seeds of that release agree to 0.97.
    assert now["neg_log10_p"].corr(then["neg_log10_p"], "spearman") > 0.95
    assert now["flags"].fillna("").tolist() == then["flags"].fillna("").tolist()
    leads = then.dropna(subset="region").groupby("region")["neg_log10_p"].idxmax()
    assert now["region"][leads[:3]].nunique() == 3


@pytest.mark.parametrize("case", CASES)
def test_parameters_estimates_and_tables(case):
    now, then = result(case), RECORDS[case]
    assert set(then["parameters"]) <= now.parameters.keys()
    assert set(then["estimates"]) <= now.estimates.keys()
    assert now.estimates["K"] == then["K"]
    for name, columns in then["tables"].items():
        assert list(now.tables[name])[: len(columns.split())] == columns.split()
    if now.samples is not None:
        assert now.samples["id"][now.samples["status"] != "ok"].tolist() == then["set_aside"]


@pytest.mark.parametrize("name", SIGNATURES)
def test_calls_by_position_and_by_name_still_bind(name):
    signature = inspect.signature(functools.reduce(getattr, name.split("."), pc))
    positional, _, named = (part.split() for part in SIGNATURES[name].partition("*"))
    signature.bind(*positional, **dict.fromkeys(named))
    assert list(signature.parameters)[: len(positional)] == positional


def test_a_stored_scan_of_pools_opens_whole_and_gets_a_report(tmp_path):
    stored = pc.load(Path(__file__).parents[2] / "stored/version_2_pools")
    assert (len(stored.snps), len(stored.samples), stored.source["kind"]) == (400, 8, "pools")
    assert stored.regions["n_snps"].sum() == stored.snps["region"].count() > 0
    pc.save(stored, tmp_path / "again")
    assert "in 8 pools" in (tmp_path / "again/report.html").read_text()
