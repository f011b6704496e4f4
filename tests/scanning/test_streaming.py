"""Fitting on a sample and scoring in chunks, against known truth and against a fit on all SNPs."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control, spearmanr

import pcadapt_core as pc
from pcadapt_core._native.workers import Workers
from pcadapt_core.data.disk.files import NamedFile
from pcadapt_core.data.disk.records import DiskData
from pcadapt_core.evidence import table
from pcadapt_core.formats.reading import read_input
from pcadapt_core.model import genome as genomes
from pcadapt_core.scanning import run
from pcadapt_core.scanning.methods import METHODS, resolve_options
from pcadapt_core.stats import qvalues
from tests import sequenced
from tests.making import described, flagged, set_aside, warns
from tests.releases.v1_1 import cases
from tests.scanning.genomes import (
    FIT_SNPS,
    INVERSION,
    MONOMORPHIC,
    N_SNPS,
    RARE,
    SWEEPS,
    X,
    messy,
)
from tests.synthetic import container, structured, with_gaps

STREAMING = [name for name in METHODS if METHODS[name].evidence]


@pytest.fixture(scope="module")
def genome():
    dosages, homes, snps = messy()
    return described(dosages, homes, **snps)


@pytest.fixture(scope="module")
def found(genome):
    return pc.find(genome, fit_snps=FIT_SNPS)


def test_the_sweeps_the_inversion_the_x_and_the_duplicate_are_found(found):
    assert found.estimates["snps_fitted"] < FIT_SNPS
    leads = sorted(found.regions["lead_record"][:2] - 1)
    assert np.abs(np.subtract(leads, SWEEPS)).max() <= 10
    assert len(found.regions) == 2
    (block,) = found.tables["blocks"].itertuples()
    assert block.chrom == "chr3"
    assert 0.95 * len(INVERSION) < block.n_snps <= len(INVERSION)
    assert INVERSION[0] < block.first_record < INVERSION[10]
    assert flagged(found, "sex_linked") == set(X)
    assert warns(found, f"{len(X)} SNPs on sex chromosomes")
    assert set_aside(found) == {"ind120": "duplicate"}


def test_the_tables_have_the_rows_and_types_of_a_fit_on_all(genome, found):
    whole = pc.find(genome)
    assert found.snps.dtypes.astype(str).equals(whole.snps.dtypes.astype(str))
    assert found.status_counts == whole.status_counts == {"ok": N_SNPS - 1, "monomorphic": 1}
    for name in ("record", "chrom", "pos", "id", "status"):
        assert found.snps[name].tolist() == whole.snps[name].tolist()
    assert found.snps.loc[MONOMORPHIC, "score":].isna().all()
    assert found.snps.loc[RARE, "score":"factor"].notna().all()
    assert found.tables.keys() == whole.tables.keys()


@pytest.mark.parametrize("method", STREAMING)
def test_results_depend_on_neither_chunks_nor_threads(genome, monkeypatch, method):
    usual = pc.scan(genome, method, fit_snps=FIT_SNPS, threads=1)
    monkeypatch.setattr(run, "_MOST_SNPS", 333)
    for module in (genomes, table, qvalues):
        monkeypatch.setattr(module, "_STEP", 1001)
    other = pc.scan(genome, method, fit_snps=FIT_SNPS, threads=3)
    assert usual.estimates["streamed"]
    assert usual.snps.equals(other.snps)
    assert all(usual.tables[name].equals(other.tables[name]) for name in usual.tables)


@pytest.mark.parametrize("method", STREAMING)
def test_the_ranking_and_the_calls_are_those_of_a_fit_on_all(method):
    dosages, homes = structured(3, (40, 40, 40), n_snps=12_000, planted=60)
    data = container(with_gaps(dosages, 0.05), homes)
    streamed, whole = pc.scan(data, method, fit_snps=3000), pc.scan(data, method)
    assert spearmanr(streamed.snps["score"], whole.snps["score"], nan_policy="omit")[0] > 0.95
    assert set(range(60)) <= set(streamed.outliers().index)
    assert len(streamed.outliers()) < 1.2 * len(whole.outliers())


@pytest.mark.parametrize("method", ["stabilized", "mahalanobis", "learned"])
def test_a_scorer_gives_its_own_sample_the_scores_of_the_fit(genome, method):
    fitted = run.fit(genome, METHODS[method], resolve_options(method, {}), lambda done, total: None)
    (scorer,) = pickle.loads(pickle.dumps(fitted)).scorers.values()
    own = next(iter(fitted.scorers.values())).score(fitted.model.fit_chunk)
    again = scorer.score(scorer.model.project(fitted.model.fit_chunk.data, Workers()))
    assert again.neg_log10_p == pytest.approx(own.neg_log10_p, rel=1e-4, abs=2e-3)
    assert (again.factor == own.factor).all()


@pytest.mark.parametrize("kind", ["dosages", "likelihoods", "pools"])
def test_data_without_calls_are_streamed_too_whatever_the_chunks(kind, monkeypatch):
    data = getattr(cases, kind)()
    whole, usual = pc.find(data), pc.find(data, fit_snps=1500, threads=1)
    monkeypatch.setattr(run, "_MOST_SNPS", 333)
    other = pc.find(data, fit_snps=1500, threads=3)
    assert usual.estimates["streamed"]
    # A matrix product rounds a row by its place in the matrix.
    pd.testing.assert_frame_equal(usual.snps, other.snps, rtol=1e-3, atol=1e-3)
    assert usual.tables["blocks"].equals(other.tables["blocks"])
    assert usual.status_counts == whole.status_counts
    assert flagged(usual, "sex_linked") == flagged(whole, "sex_linked")
    for sweep in (300, 1000, 2000):
        assert usual.snps["region"][sweep : sweep + 21].nunique() == 1


def test_q_values_are_over_the_whole_genome(genome):
    snps = pc.scan(genome, "stabilized", fit_snps=FIT_SNPS).snps.dropna()
    expected = false_discovery_control(10 ** -snps["neg_log10_p"])
    assert snps["qvalue"].to_numpy() == pytest.approx(expected, rel=1e-9)


def test_the_staircase_of_q_values_handles_ties_and_limits():
    values = np.sort(np.random.default_rng(0).exponential(0.6, 5000).round(2)).astype(np.float32)
    staircase, expected = qvalues.Adjustment.of(values), false_discovery_control(10.0**-values)
    assert staircase(values) == pytest.approx(expected, rel=1e-5)
    assert staircase.least_below(0.2) == values[expected < 0.2].min()
    assert staircase.least_below(1e-30) == np.inf


def test_without_selection_the_unsampled_snps_have_uniform_p_values():
    data = container(*structured(5, (40, 40, 40), n_snps=30_000, planted=0))
    result = pc.find(data, fit_snps=3000)
    assert 0.005 < (result.snps["neg_log10_p"] > 2).mean() < 0.015
    assert result.regions.empty


def test_without_a_map_the_order_of_the_records_joins_a_sweep(genome):
    unmapped = container(genome.dosages().T)
    result = pc.find(unmapped, fit_snps=1000)
    assert (result.snps["pos"] == 0).all()
    assert result.regions["chrom"].isna().all()
    assert np.abs(np.sort(result.regions["lead_record"][:2]) - 1 - SWEEPS).max() <= 10
    assert result.regions["n_snps"][:2].min() > 3


def test_the_sample_is_of_common_snps_and_evenly_spread():
    dosages, homes = structured(1, n_snps=40_000, planted=0)
    is_rare = np.random.default_rng(0).random(40_000) < 0.7
    dosages[:, is_rare] = np.arange(len(homes))[:, None] == 0
    rows = genomes.Genome(
        container(dosages), resolve_options("find", {"fit_snps": 2000})
    ).rows_to_fit()
    assert 1800 < len(rows) < 2200
    assert not is_rare[rows].any()
    assert np.ptp(np.histogram(rows, 4)[0]) < 100


@pytest.mark.parametrize("name", ["chrM", "NC_012920.1"])
def test_an_organelle_among_thousands_of_scaffolds_is_flagged_and_not_called(name):
    dosages, homes = structured(1, (40, 40, 40), n_snps=30_000, planted=0)
    rng, organelle = np.random.default_rng(0), np.arange(20_000, 20_060)
    haplotypes = rng.random((6, 60)) < 0.4
    dosages[:, organelle] = 2 * haplotypes[2 * homes + rng.integers(2, size=len(homes))]
    contigs = np.array([f"scaffold{at // 12}" for at in range(30_000)], object)
    contigs[organelle] = name
    data = described(dosages, homes, chrom=contigs, pos=np.arange(1, 30_001))
    result = pc.find(data, fit_snps=3000)
    assert flagged(result, "organelle") == set(organelle) & set(result.snps["score"].dropna().index)
    assert warns(result, "on organelles")
    assert result.regions.empty


@pytest.mark.parametrize("method", ["find", "mahalanobis"])
def test_the_user_is_told_of_the_sample_and_warned_of_a_small_one(genome, method):
    result = pc.scan(genome, method, fit_snps=FIT_SNPS)
    assert result.estimates["steps_taken"][0].startswith("Sample: ")
    assert warns(result, "--fit-snps below 20,000")


def test_a_genome_without_a_varying_snp_is_refused():
    data = pc.Genotypes.from_dosages(pd.DataFrame(np.zeros((30, 3000))))
    with pytest.raises(pc.InputError, match="no SNP is left to test"):
        pc.find(data, fit_snps=1000)


def _sync(path, dosages, homes):
    return sequenced.write_sync(path, *sequenced.pooled(dosages, homes, 40)), {"pool_size": 20}


def _beagle(path, dosages, homes):
    return sequenced.write_beagle(path, sequenced.likelihoods_of(dosages, 4)), {}


def _with_dosages(path, dosages, homes):
    return sequenced.write_vcf(path, "DS", (0.9 * dosages.T + 0.1).round(1).astype(str)), {}


@pytest.mark.parametrize(
    ("name", "write"), [("a.sync", _sync), ("a.beagle", _beagle), ("a.vcf", _with_dosages)]
)
def test_data_without_calls_stay_on_disk_and_give_the_same_scores(tmp_path, name, write):
    path, options = write(tmp_path / name, *structured(sizes=(20,) * 3, n_snps=3000))
    whole = pc.read(path, **options)
    (tmp_path / "gone").write_text(whole.samples["id"][1] if whole.has_individuals else "")
    options |= {"remove": tmp_path / "gone"}
    on_disk = read_input([path], options, lambda: NamedFile(tmp_path / "spill"), threads=2)
    assert isinstance(on_disk, DiskData) and (tmp_path / "spill").stat().st_size > 30_000
    streamed = pc.find(pickle.loads(pickle.dumps(on_disk)), fit_snps=1500)
    loaded = pc.find(pc.read(path, **options), fit_snps=1500)
    pd.testing.assert_frame_equal(streamed.snps, loaded.snps, check_categorical=False)
    assert len(streamed.regions) > 0
