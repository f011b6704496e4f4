"""Who shapes the fit."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import find
from pcadapt_core.stats.kinship import nearest_neighbours
from tests.making import PLANTED, calls, clean, set_aside, warns
from tests.synthetic import container, with_gaps

RNG = np.random.default_rng


def child(mother, father, rng):
    return rng.binomial(1, mother / 2) + rng.binomial(1, father / 2)


def dirty():
    """Individuals 120 to 123 are a duplicate, a child, a mixture and a failed library."""
    (dosages, homes), rng = clean(), RNG(1)
    copy = np.where(rng.random(3000) < 0.02, 1, dosages[3])
    strangers = clean(sizes=(42, 40, 40))[0][40:42]
    mixture = np.where(strangers[0] == strangers[1], strangers[0], 1)
    added = [with_gaps(copy, 0.05), with_gaps(child(dosages[50], dosages[51], rng), 0.01), mixture]
    added.append(with_gaps(dosages[90], 0.95))
    return np.vstack([dosages, *added]), np.append(homes, [0, 1, 0, 2])


def test_kinship_is_kings():
    dosages = with_gaps(dirty()[0][:122], 0.1)
    genotypes = container(dosages)
    near = nearest_neighbours(genotypes, genotypes.tested)
    for i in (0, 3, 50, 121):
        for j, ours in zip(near.index[i], near.kinship()[i], strict=True):
            x, y = dosages[[i, j]][:, (dosages[[i, j]] >= 0).all(axis=0)]
            king = 0.5 - ((x - y) ** 2).sum() / (2 * ((x == 1).sum() + (y == 1).sum()))
            assert ours == pytest.approx(king, abs=1e-4)


def test_each_is_named_for_its_reason_and_still_placed():
    dosages, homes = dirty()
    result = find(container(dosages, homes))
    reasons = ["duplicate", "relative", "contaminated", "low_call_rate"]
    assert set_aside(result) == {f"ind{120 + i}": reason for i, reason in enumerate(reasons)}
    assert warns(result, "'ind120' (of 'ind3')")
    assert result.samples["kinship"][120] == pytest.approx(0.5, abs=0.02)
    assert result.samples["kinship"][121] == pytest.approx(0.25, abs=0.04)
    factors = result.factors.filter(like="factor_").to_numpy()
    np.testing.assert_allclose(factors[120], factors[3], atol=0.15)


def test_removing_them_by_hand_changes_nothing():
    dosages, homes = dirty()
    whole, by_hand = find(container(dosages, homes)), find(container(dosages[:120], homes[:120]))
    pd.testing.assert_frame_equal(whole.snps, by_hand.snps, check_exact=True)
    pd.testing.assert_frame_equal(whole.regions, by_hand.regions, check_exact=True)


def test_the_checks_can_be_turned_off():
    dosages, homes = dirty()
    assert not set_aside(find(container(dosages, homes), sample_checks=False))


def test_a_few_of_another_species_are_far_outliers():
    dosages, _ = clean()
    dosages[:3] = RNG(2).binomial(2, RNG(3).uniform(0.1, 0.9, 3000), (3, 3000))
    result = find(container(dosages))
    assert set_aside(result) == dict.fromkeys(["ind0", "ind1", "ind2"], "outlier")
    assert result.estimates["K"] == 2


@pytest.mark.parametrize("ploidy", [1, 2])
def test_selfers_lose_only_their_clones(ploidy):
    dosages = clean(ploidy=1)[0] * ploidy
    dosages[[1, 2]] = dosages[0]
    result = find(container(dosages, ploidy=ploidy))
    assert set_aside(result) == {"ind1": "duplicate", "ind2": "duplicate"}
    assert len(calls(result) & set(range(PLANTED))) >= 15


@pytest.mark.parametrize(
    "changes", [{"fst": 0.4}, {"n_snps": 250}, {"sizes": (4,) * 12, "fst": 0.3}]
)
def test_structure_and_few_snps_make_no_relatives(changes):
    assert len(set_aside(find(container(clean(**changes)[0])))) <= 1


def test_a_sample_of_families_is_kept_and_warned_of():
    parents, rng = clean(sizes=(40,))[0], RNG(4)
    families = [child(parents[i], parents[i + 20], rng) for i in range(20) for _ in range(5)]
    result = find(container(np.array(families)))
    assert not set_aside(result)
    assert warns(result, "families")


def test_an_excess_of_heterozygotes_in_everybody_makes_no_duplicates():
    dosages = clean()[0]
    dosages[:, 1000:] = np.where(RNG(5).random((120, 2000)) < 0.9, 1, dosages[:, 1000:])
    dosages[1] = dosages[0]
    assert set_aside(find(container(dosages))) == {"ind1": "duplicate"}


def test_a_large_family_is_not_contaminated_and_one_of_it_stays():
    (dosages, _), rng = clean(), RNG(6)
    mother, father = dosages[:2].copy()
    dosages[:8] = [child(mother, father, rng) for _ in range(8)]
    assert list(set_aside(find(container(dosages))).values()) == ["relative"] * 7


def test_the_loss_of_a_whole_population_is_told():
    dosages, homes = clean()
    dosages[80:] = with_gaps(dosages[80:], 0.85)
    assert warns(find(container(dosages, homes)), "everybody in 'pop2'", "--no-sample-checks")


def test_inbred_lines_that_share_most_of_their_genome_all_stay():
    dosages, homes = clean(ploidy=1)
    dosages[1:6, :2200] = dosages[0, :2200]
    assert not set_aside(find(container(2 * dosages, homes)))


def test_a_population_without_diversity_is_not_taken_for_copies():
    dosages, homes = clean(sizes=(40, 40, 12))
    dosages[81:, 300:] = dosages[80, 300:]
    result = find(container(dosages, homes))
    assert not set_aside(result)
    assert warns(result, "individuals of 'pop2' look like copies", "all were kept")


def test_a_pair_of_duplicates_with_relatives_is_not_lost_whole():
    (dosages, _), rng = clean(), RNG(7)
    dosages[1] = dosages[0]
    dosages[2:4] = [child(dosages[0], dosages[mate], rng) for mate in (10, 11)]
    assert len(set_aside(find(container(dosages))).keys() & {"ind0", "ind1"}) == 1


def test_a_snp_that_varies_only_in_a_sample_that_was_set_aside_is_not_monomorphic():
    dosages, homes = dirty()
    dosages[:, [100, 101]], dosages[121, 100] = 0, 1
    status = find(container(dosages, homes)).snps["status"]
    assert status[[100, 101]].tolist() == ["only_in_set_aside", "monomorphic"]
