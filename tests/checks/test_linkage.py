"""Thinning, blocks, sex chromosomes and regions."""

import numpy as np
import pytest

from pcadapt_core import find, scan
from pcadapt_core.stats.qvalues import benjamini_hochberg
from tests.making import (
    PLANTED,
    calls,
    clean,
    described,
    flagged,
    labelled,
    linked,
    warns,
    with_inversion,
)
from tests.synthetic import container

both_ways = pytest.mark.parametrize("labels", [False, True])


@both_ways
@pytest.mark.parametrize("placed", [False, True])
def test_a_sweep_is_one_region_with_or_without_a_map(labels, placed):
    result = find(labelled(*linked(), labels, placed=placed))
    best = result.regions.head(2).sort_values("lead_record")
    assert np.abs(best["lead_record"] - [701, 2301]).max() <= 10
    assert best["n_snps"].min() > 1
    assert len(result.regions) <= 3
    assert best["chrom"].notna().all() == best["start"].notna().any() == placed
    assert result.estimates["snps_fitted"] < 2500
    assert ("stood in" in result.estimates["steps_taken"][1]) != placed
    if labels:
        assert list(best["carriers"]) == ["pop0", "pop1"]
        assert (best["frequency_in_carriers"] > 0.9).all()


def test_linked_neutral_genomes_seldom_get_a_call():
    results = [find(container(*linked(seed, ()), placed=True)) for seed in range(5)]
    assert sum(result.regions.empty for result in results) >= 4


def test_scan_points_to_find_on_linked_data_only():
    for (dosages, _), is_linked in ((linked(), True), (clean(), False)):
        result = scan(container(dosages, placed=True), "stabilized")
        assert warns(result, "Neighbouring SNPs are linked", "pcadapt find") == is_linked


@both_ways
def test_unlinked_outliers_that_were_written_side_by_side_stay_apart(labels):
    result = find(labelled(*clean(planted=240), labels, placed=True))
    assert result.estimates["linkage_reach"] == 0
    assert result.tables["blocks"].empty
    assert len(result.regions) > 200


@both_ways
@pytest.mark.parametrize("placed", [False, True])
def test_an_inversion_is_reported_and_takes_no_factor(labels, placed):
    dosages, homes = clean()
    snps = np.arange(1000, 1080) if placed else np.arange(100, 2900, 35)
    copies = with_inversion(dosages, snps)
    result = find(labelled(dosages, homes, labels, placed=placed))
    (block,) = result.tables["blocks"].to_dict("records")
    assert (block["kind"], block["n_snps"], result.estimates["K"]) == ("haplotype", 80, 2)
    assert list(result.samples["block_1"]) == list(copies)
    assert len(calls(result) - set(range(PLANTED))) <= 4
    if placed:
        assert (block["chrom"], block["start"], block["end"]) == ("chr1", 1_001_000, 1_080_000)
    else:
        assert flagged(result, "inversion") == set(snps)


def test_without_block_checks_an_inversion_takes_a_factor():
    dosages, _ = clean()
    with_inversion(dosages, np.arange(100, 2900, 35))
    assert find(container(dosages), block_checks=False).estimates["K"] == 3


@both_ways
def test_scattered_sex_linked_snps_are_recognised(labels):
    dosages, homes = clean()
    snps = np.arange(100, 2900, 50)
    dosages[:, snps] = (np.arange(120) % 2)[:, None]
    result = find(labelled(dosages, homes, labels))
    assert flagged(result, "sex_linked") == set(snps)
    assert warns(result, "sex-linked", "60 that are heterozygous")
    assert not calls(result) & set(snps)


@pytest.mark.parametrize(("contig", "flag"), [("chrX", "sex_linked"), ("MT", "organelle")])
def test_faster_drift_on_a_named_contig_does_not_pass_for_selection(contig, flag):
    dosages, homes = clean()
    dosages[:, 2600:] = clean(1, n_snps=400, planted=0, fst=0.2)[0]
    chrom = np.where(np.arange(3000) < 2600, "1", contig)
    result = find(described(dosages, homes, chrom=chrom, pos=np.arange(3000) + 1))
    assert flagged(result, flag) == set(result.snps[2600:].dropna(subset="score").index)
    assert len(calls(result) - set(range(PLANTED))) <= 8


def test_x_among_roman_numerals_is_ten():
    dosages, homes = clean()
    chrom = np.repeat(["VIII", "IX", "X"], 1000)
    assert not flagged(find(described(dosages, homes, chrom=chrom, pos=np.arange(3000) + 1)), "sex")


def test_a_regions_q_value_counts_each_signal_once():
    qvalues = benjamini_hochberg(-np.log10([1e-6, 1e-4, 1.2e-4, 0.5]), 1000)
    np.testing.assert_allclose(qvalues, [1e-3, 0.04, 0.04, 1])


def test_without_clumping_each_outlier_is_a_region():
    result = find(container(*linked(), placed=True), clumping=False)
    assert len(result.regions) == len(calls(result)) > 5


def test_an_unmapped_inversion_does_not_swallow_sweeps_in_the_populations_that_carry_it():
    (dosages, homes), snps = clean(), np.arange(100, 2900, 35)
    dosages[:, snps] = np.random.default_rng(0).binomial(2, np.array([0.1, 0.4, 0.9])[homes])[
        :, None
    ]
    result = find(container(dosages, homes))
    assert flagged(result, "inversion") == set(snps)
    assert result.snps["region"][:PLANTED].nunique() >= PLANTED - 2


def test_snps_that_single_out_three_individuals_by_chance_are_no_block():
    dosages, homes = clean(sizes=(8, 8), n_snps=20_000, planted=0)
    dosages[:, ::500] = 2 * np.isin(np.arange(16), [0, 3, 9])[:, None]
    assert find(labelled(dosages, homes, labels=True)).tables["blocks"].empty
