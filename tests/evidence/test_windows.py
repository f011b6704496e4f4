"""The test along the genome, and the peaks."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import ndtri

from pcadapt_core import find
from pcadapt_core._native.workers import Workers
from pcadapt_core.evidence.windows import null
from pcadapt_core.evidence.windows.two_samples import WHOLE, TwoSamples
from pcadapt_core.scanning.result import peaks_in_words, regions_in_words
from tests import sequenced
from tests.making import clean
from tests.synthetic import container, snp_frame, structured

N_SNPS, SWEEP, COLD = 20_000, slice(5000, 5200), slice(14_000, 14_400)


def chain(rng, stay, shape):
    """Standard normal values along the genome, each correlated by `stay` with the last."""
    values = rng.standard_normal((len(stay), *shape))
    for snp in range(1, len(stay)):
        values[snp] = stay[snp] * values[snp - 1] + np.sqrt(1 - stay[snp] ** 2) * values[snp]
    return values


def two_small(seed=0, *, swept=True):
    """Two populations of 12, so far apart that drift fixes differences, with a cold spot.

    If `swept`, one haplotype has taken over the first population.
    """
    rng, homes, stay = np.random.default_rng(seed), np.repeat([0, 1], 12), np.full(N_SNPS, 0.85)
    stay[COLD] = 0.99
    centres = ndtri(rng.uniform(0.1, 0.9, (N_SNPS, 1))) + 0.8 * chain(rng, stay, (2,))
    alleles = chain(rng, stay, (2, len(homes))) < centres[:, None, homes]
    if swept:
        alleles[SWEEP, :, homes == 0] = alleles[SWEEP, 0, 0][:, None, None]
    return alleles.sum(axis=1).T, homes


def is_on_sweep(regions):
    return regions["lead_record"].between(SWEEP.start + 1, SWEEP.stop).tolist()


KINDS = {
    "calls": lambda d, h: container(d, h, placed=True),
    "no labels": lambda d, h: container(d, placed=True),
    "likelihoods": lambda d, h: sequenced.as_likelihoods(
        sequenced.likelihoods_of(d, 6), h, snp_frame(N_SNPS)
    ),
    "pools": lambda d, h: sequenced.as_pools(d, h, depth=60, placed=True),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_sweep_in_which_no_snp_is_significant_is_one_region(kind):
    data = KINDS[kind](*two_small())
    assert find(data, windows=False).regions.empty
    result = find(data)
    assert is_on_sweep(result.regions) == [True]
    assert result.regions["evidence"].tolist() == ["window"]
    if kind != "no labels":
        assert result.regions["carriers"][0] in ("pop0", "sample1")
    assert SWEEP.start <= result.snps["window_neg_log10_p"].idxmax() < SWEEP.stop


def test_a_streamed_scan_finds_the_same_region():
    assert is_on_sweep(find(KINDS["calls"](*two_small()), fit_snps=8000).regions) == [True]


def test_neutral_genomes_with_a_cold_spot_seldom_have_a_region():
    found = [find(KINDS["calls"](*two_small(seed, swept=False))).regions for seed in range(5)]
    assert sum(len(regions) > 0 for regions in found) <= 1


def test_without_a_call_the_best_peaks_are_listed_and_the_reason_is_given():
    result = find(KINDS["calls"](*two_small()), windows=False)
    peaks = result.tables["peaks"]
    assert list(peaks) == [*result.regions, "called"]
    assert len(peaks) == 20 and set(peaks["called"]) == {"no"} and peaks["region"].isna().all()
    assert (peaks["qvalue"] >= 0.1).all() and "not called" in peaks_in_words(result, 1)[0]
    assert "even a fixed difference is not significant" in regions_in_words(result)


def test_the_called_regions_are_the_first_peaks():
    result = find(KINDS["calls"](*two_small()))
    peaks = result.tables["peaks"]
    pd.testing.assert_frame_equal(peaks[:1].drop(columns="called"), result.regions)
    assert peaks["called"].tolist() == ["yes"] + 19 * ["no"]


def test_an_excerpt_is_said_to_lack_a_background():
    dosages, homes = two_small(swept=False)
    data = container(dosages[:, :1500], homes, placed=True)
    data.snps["chrom"] = pd.Categorical(["chr1"] * 1500)
    assert "little neutral background" in regions_in_words(find(data))


def test_data_without_a_map_lose_nothing():
    data = container(*clean())
    pd.testing.assert_frame_equal(find(data).snps, find(data, windows=False).snps)


def test_normal_windows_get_the_p_values_of_a_t():
    x = stats.norm.ppf((np.arange(5000) + 0.5) / 5000)
    windows = null.Windows(4, 1250, 3 + 2 * x, np.ones(5000))
    (found,) = null.neg_log10_ps([windows], Workers(), is_ld_known=True)
    np.testing.assert_allclose(10**-found, stats.t.sf(x, null.Tuning.df), rtol=0.02)


def test_four_times_the_usual_variance_halves_a_windows_deviation():
    x = np.append(stats.norm.ppf((np.arange(5000) + 0.5) / 5000), [3, 6, 3])
    variance = np.append(np.ones(5000), [1, 4, 0.25])
    (found,) = null.neg_log10_ps([null.Windows(4, 1250, x, variance)], Workers(2), is_ld_known=True)
    np.testing.assert_allclose(found[-2:], found[-3], rtol=0.01)


def test_a_shallow_stretch_differs_no_more_than_the_rest():
    dosages, homes = structured(sizes=(50, 50), n_snps=12_000, planted=0, fst=0.01)
    depth = np.full((2, 12_000), 60)
    depth[:, :3000] = 25
    pools = sequenced.as_pools(dosages, homes, depth)
    frequencies = TwoSamples(pools, np.arange(2)).frequencies(pools)
    frequencies = np.where(frequencies > WHOLE, np.nan, frequencies)
    squares = (frequencies[:, 0] - frequencies[:, 1]) ** 2
    assert np.nanmean(squares[:3000]) / np.nanmean(squares[3000:]) == pytest.approx(1, abs=0.15)
