"""How a study scores a scan: by SNP and by region, on simulations and on data from disk."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError
from pcadapt_core.study.evaluate.rates import average_precision
from pcadapt_core.study.evaluate.studies import as_users_read, measures, study_summary, study_table
from pcadapt_core.study.pipeline.dataset_plan import on_disk_files
from pcadapt_core.study.pipeline.external import read_scores
from tests import synthetic
from tests.study.running import plan, run_rows

ON_DISK = """
variants: {{blind: {{method: stabilized, labels: false}}}}
studies:
  mine:
    methods: [fst, blind]
    auto_K: true
    note: Our own
    folder: {folder}
    cases:
      by_snp: {{genotypes: in.vcf, read: {{pops: pops.tsv}}, truth: truth.csv}}
      by_region: {{genotypes: in.vcf, read: {{pops: pops.tsv}}, truth: truth.csv, near: 100}}
"""


def scored(score, called, causal, near=2, **more):
    place = np.arange(100.0)
    snps = pd.DataFrame({"chrom": 1, "place": place, "selected": np.isin(place, causal), **more})
    snps = snps.assign(score=score, qvalue=np.where(np.isin(place, called), 0.01, 0.9))
    return measures(as_users_read(snps), near)


def peaks(*places):
    return -np.abs(np.arange(100.0)[:, None] - places).min(axis=1)


def test_average_precision_by_hand():
    selected = np.array([True, False, True, False, True])
    found = average_precision(np.array([5, 4, 3, 3, np.nan]), selected)
    assert found == pytest.approx((1 + 2 / 4 + 0) / 3)


def test_a_peak_near_a_causal_site_is_one_true_call_and_one_elsewhere_is_false():
    found = scored(peaks(21, 60), [*range(18, 25), 60, 61], causal=[20, 80])
    assert (found["calls"], found["realised_fdr"], found["power"]) == (2, 0.5, 0.5)


def test_calling_a_whole_chromosome_gains_nothing():
    found = scored(peaks(20), range(100), causal=[20], region=1)
    assert (found["calls"], found["realised_fdr"]) == (20, 0.95)
    # As one region of its own, it finds only the site at its peak.
    found = scored(peaks(20), range(100), causal=[20, 50, 80], region=1)
    assert (found["own_regions"], found["own_regions_power"]) == (1, pytest.approx(1 / 3))


def test_one_region_finds_one_of_two_sites_side_by_side():
    found = scored(peaks(20, 60), [20, 60], causal=[20, 21])
    assert (found["calls"], found["realised_fdr"], found["power"]) == (2, 0.5, 0.5)


def test_listing_only_the_hits_gains_nothing():
    one_hit = np.where(np.arange(100) == 20, 1.0, np.nan)
    found = scored(one_hit, called=[20], causal=[20, 50, 70, 90])
    assert (found["fdr_25"], found["average_precision"]) == (0, 0.25)
    assert found["fdr_75"] > 0.7
    assert scored(np.nan, called=[], causal=[20, 50])["fdr_25"] > 0.8


def test_balancing_selection_is_neither_called_nor_ranked_first():
    snps = pd.DataFrame(
        {"score": [9, 2, 2, -1], "qvalue": [0, 0, 0, 1], "alpha": [-2, 1, 1.5, 0.1]}
    )
    read = as_users_read(snps)
    assert np.argsort(-read["score"]).tolist() == [2, 1, 3, 0]
    assert read["called"].tolist() == [False, True, True, False]
    assert as_users_read(snps, two_sided=True)["score"].idxmax() == 0


def test_an_outside_commands_p_values_become_q_values(tmp_path):
    (tmp_path / "s").write_text("pvalue\n0.01\nNA\n0.5\n")
    found = read_scores(tmp_path / "s", ["a", "b", "c"])
    np.testing.assert_allclose(found["qvalue"], [0.02, np.nan, 0.5])
    (tmp_path / "s").write_text("pvalue\n0.01\n2\n0.5\n")
    with pytest.raises(InputError, match="line 3"):
        read_scores(tmp_path / "s", ["a", "b", "c"])


@pytest.fixture
def on_disk(tmp_path):
    dosages, homes = synthetic.structured()
    synthetic.write_vcf(tmp_path / "in.vcf", dosages)
    synthetic.write_pops(tmp_path / "pops.tsv", homes)
    lines = (tmp_path / "in.vcf").read_text().splitlines()
    ids = [line.split("\t")[2] for line in lines if not line.startswith("#")]
    (tmp_path / "truth.csv").write_text("id,selected\n" + "".join(f"{i},1\n" for i in ids[:16]))
    return plan(ON_DISK.format(folder=tmp_path))


def test_a_case_on_disk_is_scored_against_its_truth(on_disk, tmp_path):
    run = run_rows(on_disk, on_disk.studies["mine"], tmp_path / "run")
    summary = study_summary(study_table(run))
    assert summary["unit"].tolist() == ["SNP", "SNP", "region", "region"]
    assert summary["average_precision"].min() > 0.8
    assert set(summary["note"]) == {"Our own"}
    assert "population" not in run.factors(on_disk.studies["mine"][1])


@pytest.mark.parametrize(
    ("truth", "message"),
    [
        ("id,causal\nx,1\n", "needs the columns"),
        ("id,selected\nx,maybe\n", "line 2"),
        ("id,selected\nx,1\n", "that the genotypes lack"),
        ("id,selected\nx,0\n", "is among the genotypes"),
    ],
)
def test_a_bad_truth_is_refused(on_disk, tmp_path, truth, message):
    (tmp_path / "truth.csv").write_text(truth)
    with pytest.raises(InputError, match=message):
        run_rows(on_disk, on_disk.studies["mine"][:1], tmp_path / "run")


def test_braces_in_a_path_are_refused_by_key(on_disk, tmp_path):
    spec = on_disk.jobs.stages["sample"]["on_disk/mine/by_snp"].spec
    truth = (tmp_path / "truth.csv").rename(tmp_path / "run{1}.csv")
    with pytest.raises(InputError, match=r"studies\.mine\.cases\.by_snp.*braces"):
        on_disk_files(spec | {"truth": str(truth)})
