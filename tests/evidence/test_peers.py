"""Our methods beside stored outputs of other programs; peers/README.md says how those were made."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import read, scan
from pcadapt_core.study.evaluate.rates import average_precision, fdr_at_sensitivity

PEERS = Path(__file__).with_name("peers")
THEIRS = pd.read_csv(PEERS / "outputs.tsv", sep="\t")


@pytest.fixture(scope="module")
def genotypes():
    return read(PEERS / "divergence.bed", pops=PEERS / "divergence.fam")


def test_mahalanobis_gives_the_p_values_of_r_pcadapt(genotypes):
    ours = scan(genotypes, "mahalanobis", K=3).snps["neg_log10_p"]
    np.testing.assert_allclose(ours, -np.log10(THEIRS["r_pcadapt_p"]), rtol=0.02, atol=0.02)


def test_the_f_model_gives_the_probabilities_of_bayescan(genotypes):
    first = genotypes.exclude(THEIRS["bayescan"].isna().to_numpy(), "not_given")
    ours = scan(first, "fmodel").snps["posterior"]
    assert (ours - THEIRS["bayescan_corrected"]).abs().max() < 0.05
    assert len(ours.nlargest(20).index.intersection(THEIRS["bayescan"].nlargest(20).index)) >= 18


def test_the_factor_model_ranks_as_the_authors_program_does(genotypes):
    ours, theirs = scan(genotypes, K=3).snps["score"], THEIRS["original_log10_bf"]
    assert len(ours.nlargest(80).index.intersection(theirs.nlargest(80).index)) >= 72
    selected = THEIRS["selected"].to_numpy(bool)
    # A quarter of these 77 selected SNPs hardly differ from neutral ones. Where they begin, the
    # FDR leaps with each SNP, so the whole ranking is compared by its average precision.
    for sensitivity in (0.25, 0.5):
        rates = [fdr_at_sensitivity(s.to_numpy(), selected, sensitivity) for s in (ours, theirs)]
        assert rates[0] <= rates[1] + 0.05
    found, wanted = (average_precision(s.to_numpy(), selected) for s in (ours, theirs))
    assert found == pytest.approx(wanted, abs=0.02)
