import numpy as np
import pandas as pd
import pytest

import pcadapt_core as pc
from tests.releases.v1_0.conftest import HERE

# Another processor may round differently. In a long chain that can turn one Metropolis move, and
# so the default chain is held to its Monte Carlo error only, and short ones to rounding.
SHORT = {"K": 2, "steps": 8, "burnin": 4}
CASES = {
    "factor": ("factor", {}, 0.3),
    "factor_short": ("factor", SHORT, 0.002),
    "factor_paper": ("factor", SHORT | {"scale": True, "bayes_factor": "paper"}, 0.002),
    "factor_thinned": ("factor", SHORT | {"ld_thin": True, "chains": 2, "beta": 0.5}, 0.002),
    "stabilized": ("stabilized", {}, 0.002),
    "stabilized_thinned": ("stabilized", {"K": 2, "ld_thin": True, "ld_r2": 0.2}, 0.002),
    "mahalanobis": ("mahalanobis", {}, 0.002),
    "fst": ("fst", {}, 1e-6),
    "fmodel": ("fmodel", {}, 0.002),
    "bayescan": ("bayescan", {"bayescan_path": "./bayescan"}, 1e-6),
}


def scores(case):
    method, options, _ = CASES[case]
    return pc.scan(pc.read("genotypes.vcf.gz", pops="samples.tsv"), method, **options).snps["score"]


@pytest.mark.parametrize("case", CASES)
def test_scores(inputs, case):
    released, tolerance = pd.read_csv(HERE / "scores.tsv", sep="\t")[case], CASES[case][2]
    np.testing.assert_allclose(scores(case), released, rtol=tolerance / 2, atol=tolerance)
