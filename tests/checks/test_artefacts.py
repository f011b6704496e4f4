"""Technical faults are flagged, and clean outliers are not."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Dosages, Pools, find
from tests import sequenced
from tests.making import (
    PLANTED,
    calls,
    clean,
    described,
    flagged,
    labelled,
    linked,
    warns,
)
from tests.synthetic import container, with_gaps

FAULTY, TRUE = np.arange(100, 2900, 70), set(range(PLANTED))
both_ways = pytest.mark.parametrize("labels", [False, True])


def check(result, flag):
    """Some faulty SNPs are called, nearly all those are flagged, and nearly no true call is."""
    false = calls(result) & set(FAULTY)
    assert len(false) >= 10
    assert len(false & flagged(result, flag)) >= 0.9 * len(false)
    assert len(TRUE & flagged(result, flag)) <= 1
    assert warns(result, f"Flagged {flag}")


@both_ways
def test_clean_data_get_no_flag(labels):
    dosages, homes = clean()
    for data in ((with_gaps(dosages, 0.1), homes), (2 * clean(ploidy=1)[0], homes), linked()):
        result = find(labelled(*data, labels, placed=True))
        assert len(result.outliers()) > 5
        assert result.outliers()["flags"].isna().all()


def with_paralogs():
    dosages, homes = clean()
    dosages[:, FAULTY] = np.random.default_rng(1).binomial(2, 0.01, (120, len(FAULTY)))
    dosages[np.ix_(homes == 1, FAULTY)] = 1
    return dosages, homes


@both_ways
def test_paralogs_in_one_population(labels):
    result = find(labelled(*with_paralogs(), labels))
    assert calls(result) & set(FAULTY) <= flagged(result, "paralog")
    assert flagged(result, "paralog") and not TRUE & flagged(result, "paralog")


def test_a_flag_changes_no_score():
    dosages, homes = with_null_alleles()
    on, off = (find(container(dosages, homes), artefact_checks=check) for check in (True, False))
    assert on.snps["flags"].notna().any() and off.snps["flags"].isna().all()
    assert on.snps.drop(columns="flags").equals(off.snps.drop(columns="flags"))


def test_paralogs_in_everybody():
    dosages, homes = clean()
    dosages[:, 2700:] = np.where(np.random.default_rng(1).random((120, 300)) < 0.9, 1, 0)
    result = find(container(dosages, homes))
    assert warns(result, "10% of the SNPs have a large excess of heterozygotes")
    assert len(calls(result) - TRUE) <= 4


def with_null_alleles():
    """In one population an allele cannot be read: its homozygotes are missing."""
    dosages, homes = clean()
    dosages[:, FAULTY] = np.random.default_rng(1).binomial(2, 0.65, (120, len(FAULTY)))
    hit = np.ix_(homes == 1, FAULTY)
    dosages[hit] = np.where(dosages[hit] == 2, -1, 0)
    return dosages, homes


@both_ways
def test_null_alleles(labels):
    check(find(labelled(*with_null_alleles(), labels)), "null_allele")


def test_strand_flips():
    (dosages, homes), rng = clean(), np.random.default_rng(1)
    dosages[:, FAULTY] = rng.binomial(2, 0.1, (120, len(FAULTY)))
    hit = np.ix_(homes == 2, FAULTY)
    dosages[hit] = 2 - dosages[hit]
    other = rng.choice(["G", "T"], 3000, p=[0.85, 0.15])
    other[FAULTY], other[:PLANTED] = "T", "G"
    check(find(described(dosages, homes, counted="A", other=other)), "strand_flip")


def test_a_batch_that_miscalls_a_few_snps():
    (dosages, homes), rng = clean(), np.random.default_rng(1)
    faulty = np.arange(100, 2900, 35)
    plate = np.ix_(np.arange(120) % 2 == 0, faulty)
    dosages[:, faulty] = rng.binomial(2, 0.1, (120, len(faulty)))
    dosages[plate] = np.where(rng.random(dosages[plate].shape) < 0.9, 1, dosages[plate])
    result = find(container(dosages, homes))
    assert warns(result, "unrelated to the populations", "batch", "few SNPs")
    assert calls(result) & set(faulty) <= flagged(result, "batch")
    assert len(flagged(result, "batch") & set(faulty)) >= 70


def test_samples_in_another_order_on_one_contig():
    dosages, homes = clean(fst=0.08)
    dosages[:, 2400:] = np.random.default_rng(1).permutation(dosages[:, 2400:])
    chrom = np.repeat(list("12345"), 600)
    result = find(described(dosages, homes, chrom=chrom, pos=np.arange(3000) + 1))
    assert warns(result, "unrelated to the populations", "another order", "5:24")


def test_structure_inside_one_coarse_population_is_no_batch():
    dosages, homes = clean(sizes=(30,) * 3)
    dosages[60:, PLANTED:] = clean(sizes=(30,) * 3, fst=0.2)[0][60:, PLANTED:]
    result = find(container(dosages, homes // 2))
    assert result.estimates["K"] == 2
    assert not flagged(result, "batch") and not warns(result, "batch")


def test_ambiguous_snps_in_a_sweep_with_sound_ones_are_no_strand_flips():
    dosages, homes = linked()
    other = np.full(4000, "G")
    other[690:706], other[2290:2306] = "T", "T"
    places = {"chrom": "1", "pos": 1000 * np.arange(1, 4001)}
    result = find(described(dosages, homes, counted="A", other=other, **places))
    assert len(calls(result) & set(np.flatnonzero(other == "T"))) > 10
    assert not flagged(result, "strand_flip")


def test_pools_are_checked_for_strand_flips():
    dosages, homes = clean(sizes=(30,) * 6, planted=0)
    dosages[:, FAULTY] = np.random.default_rng(1).binomial(2, 0.1, (180, len(FAULTY)))
    dosages[np.ix_(homes == 2, FAULTY)] = 2 - dosages[np.ix_(homes == 2, FAULTY)]
    other = np.where(np.isin(np.arange(3000), FAULTY) | (np.arange(3000) % 7 == 0), "T", "G")
    snps = pd.DataFrame({"counted": "A", "other": other})
    pools = Pools.from_counts(*sequenced.pooled(dosages, homes, 60), pool_size=30, snps=snps)
    assert set(FAULTY) <= flagged(find(pools), "strand_flip")


def test_dosages_show_a_haploid_contig_as_calls_do():
    dosages, _ = clean()
    dosages[:, :40] = 2 * (dosages[:, :40] == 1)
    snps = pd.DataFrame({"chrom": ["scaffold9"] * 40 + ["1"] * 2960, "pos": np.arange(1, 3001)})
    result = find(Dosages.from_array(dosages.astype(float), snps=snps))
    assert flagged(result, "organelle") == set(range(40))
