"""The products of a large matrix. Without AVX-512 its kernels still run, lane by lane."""

from types import SimpleNamespace

import numpy as np
import pytest

import pcadapt_core as pc
from pcadapt_core._native.workers import Workers
from pcadapt_core.data.packed import matrix
from pcadapt_core.data.packed.permuting import PermutingMatrix
from pcadapt_core.data.packed.sixes import SixesMatrix
from tests.synthetic import container, structured, with_gaps

pytestmark = pytest.mark.slow


@pytest.fixture(params=[PermutingMatrix, SixesMatrix])
def form(request, monkeypatch):
    processor = SimpleNamespace(is_quick=lambda: request.param is PermutingMatrix)
    monkeypatch.setattr(matrix, "permute", processor)
    monkeypatch.setattr(matrix, "_LARGE", 0)
    monkeypatch.setattr(matrix, "_MOST_LISTED", 1)
    return request.param


@pytest.mark.parametrize(
    ("ploidy", "gaps", "K"), [(2, 0, 4), (2, 0.2, 7), (1, 0.1, 1), (2, 0.01, 9)]
)
def test_both_products_equal_those_of_numpy(form, ploidy, gaps, K):
    dosages = with_gaps(structured(sizes=(20, 30, 21), n_snps=18_000, ploidy=ploidy)[0], gaps)
    rng, data = np.random.default_rng(0), container(dosages, ploidy=ploidy)
    varies = np.flatnonzero(np.ma.masked_less(dosages, 0).std(axis=0) > 0)
    rows = np.append(rng.permutation(varies)[:17_000], [-1] * 24)
    one, three = (
        data.centred_for_many_products(rows, scale=True, workers=Workers(threads))
        for threads in (1, 3)
    )
    assert isinstance(one, form)
    minor = np.where(one.flipped, ploidy - dosages[:, rows], dosages[:, rows])
    Y = np.where(dosages[:, rows] < 0, 0, minor - one.means) * one.weights
    U, V = rng.standard_normal((len(Y), K)), rng.standard_normal((K, len(rows)), np.float32)
    assert one.project(U) == pytest.approx(U.T @ Y, abs=1e-3)
    assert one.combine(V) == pytest.approx(Y @ V.T, abs=1e-2)
    assert (one.project(U) == three.project(U)).all()
    assert (one.combine(V) == three.combine(V)).all()


def test_the_factor_model_finds_the_planted_snps_whichever_allele_is_counted(form):
    dosages = structured()[0]
    result, turned = (pc.scan(container(d), K=2, steps=100) for d in (dosages, 2 - dosages))
    assert len(set(result.outliers(top=16).index) & set(range(16))) >= 15
    assert result.snps.equals(turned.snps)
