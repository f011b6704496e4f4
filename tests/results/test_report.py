"""Who carries the outliers, the report's opening, and what a large page leaves out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Genotypes, candidates, load, plot, read, save, scan
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.frequencies import fair_share, for_workbook, reported_groups
from pcadapt_core.results.report.answer import the_answer
from pcadapt_core.results.report.genome import genome_content
from pcadapt_core.results.report.values import Limits
from tests.synthetic import container, structured, with_gaps

DOSAGES, HOMES = structured()


def answer_of(result, **options):
    return the_answer(result, Annotator(options).findings(result))


@pytest.mark.parametrize("ploidy", [1, 2, 4])
def test_frequencies_are_those_of_the_called_individuals(ploidy, tmp_path):
    dosages = with_gaps(structured(ploidy=ploidy)[0], 0.1)
    dosages[HOMES == 2, 0] = -1
    save(
        scan(container(dosages, HOMES, ploidy=ploidy), "fst"), tmp_path / "o", top=20, report=False
    )
    table = load(tmp_path / "o").tables["frequencies"]
    assert list(table["outlier"]) == [1] * 20 + [0] * 480
    calls = pd.DataFrame(dosages[:, table["record"] - 1]).where(lambda x: x >= 0).groupby(HOMES)
    np.testing.assert_allclose(table.filter(like="freq_"), calls.mean().T / ploidy, atol=1e-4)
    np.testing.assert_array_equal(table.filter(regex="^n_"), calls.count().T)
    assert table.loc[table["record"] == 1, "freq_pop2"].isna().item()


def test_those_set_aside_are_not_counted(example):
    result = load(example / "found")
    genotypes = read(example / "example/genotypes.vcf.gz")
    table = result.tables["frequencies"]
    kept = result.samples.eval("population == 'Brittany' and status == 'ok'").to_numpy(bool)
    called = (genotypes.dosages(table["record"].to_numpy(int) - 1)[:, kept] >= 0).sum(axis=1)
    assert (kept.sum(), list(table["n_Brittany"])) == (30, list(called))


def test_outliers_without_frequencies_are_told_of():
    result = scan(container(DOSAGES, HOMES), "fst")
    assert "lacks 100 of these outliers" in Annotator({"top": 600}).findings(result).warnings[0]
    assert candidates(result, top=3)["frequencies"]["outlier"].sum() == 3


def test_a_large_region_leaves_room_for_the_others():
    snps = pd.DataFrame({"region": pd.array([1, 1, 1, None, 1, 2, 3, 2], "Int64")})
    assert list(fair_share(snps, 4).index) == [0, 1, 5, 6]
    assert list(fair_share(snps, 7).index) == [0, 1, 2, 4, 5, 6, 7]


def test_the_workbook_has_the_frequencies_of_the_outliers_alone(example):
    sheet = pd.read_excel(example / "found/tables.xlsx", "frequencies")
    assert list(sheet["record"]) == list(load(example / "found").outliers()["record"])
    wide = pd.DataFrame(np.ones((100, 1000))).assign(outlier=1)
    assert list(for_workbook({"frequencies": wide})) == ["frequencies (top 80)"]


def test_without_populations_the_groups_are_sites_or_clusters():
    result = scan(container(DOSAGES), "stabilized")
    assert list(result.tables["groups"]["group"]) == [f"cluster_{home + 1}" for home in HOMES]
    sited = result.factors.assign(longitude=np.arange(75) % 2, latitude=0.0)
    assert list(reported_groups(sited)[0][:3]) == ["site_1", "site_2", "site_1"]
    scattered = pd.DataFrame({"longitude": np.arange(600.0), "latitude": 0.0})
    assert reported_groups(scattered)[0].nunique() == 60


def test_the_bed_file_counts_from_0_and_the_figures_are_a_pdf(example):
    bed = pd.read_csv(example / "found/regions.bed", sep="\t", header=None, index_col=3)
    for region in load(example / "found").regions.itertuples():
        span = [region.chrom, region.start - 1, region.end]
        assert list(bed.loc[f"region_{region.region}"]) == span
    assert b"/Count 6" in (example / "found/figures.pdf").read_bytes()


def test_the_opening_counts_the_regions_and_tells_of_flags_and_of_the_duplicate(example):
    result = load(example / "found")
    answer = answer_of(result)
    assert answer.count == f"{len(result.regions)} regions"
    assert any("Brittany_31" in sentence for sentence in answer.set_aside)
    assert "No region shows a sign" in " ".join(answer.trust)
    regions = result.regions.assign(flags=["paralog", *[None] * (len(result.regions) - 1)])
    answer = answer_of(replace(result, tables=result.tables | {"regions": regions}))
    assert "1 region has a flag that needs a look (paralog)" in " ".join(answer.trust)
    assert answer.best[0].endswith("Flagged: paralog.")


def test_the_opening_keeps_a_name_with_a_comma_whole(example):
    result = load(example / "found")
    factors = result.factors.replace({"population": {"Skagen": "Skagen, inner"}})
    regions = result.regions.assign(carriers="Skagen, inner, Bergen", n_carriers=2)
    result = replace(result, factors=factors, tables=result.tables | {"regions": regions})
    assert 'in "Skagen, inner" and Bergen, and at' in answer_of(result).best[0]


def test_the_paragraph_on_methods_tells_of_the_steps_of_find(example):
    page = (example / "found/report.html").read_text()
    steps = ("set aside 1 individual (duplicate: 1)", "thinned for linkage", "of 6 populations")
    assert [step for step in steps if step not in page] == []


def test_the_opening_promises_no_error_rate_where_there_is_none():
    result = scan(container(DOSAGES), "mahalanobis")
    assert "this method made more" in answer_of(result).trust[0]
    assert "no error rate" in answer_of(result, top=5).trust[0]
    unstructured = scan(container(structured(planted=0, fst=1e-6)[0]), "stabilized")
    assert answer_of(unstructured, top=5).trust[0].startswith("Do not take")


def test_a_large_page_keeps_the_best_snps_at_their_places(example):
    result = load(example / "found")
    limits = Limits(best_snps=100, snps_near_the_best=100, spread_snps=100)
    snps = genome_content(result, Annotator({}).findings(result), limits)["snps"]
    drawn = result.snps.set_index("record").loc[np.cumsum(snps["recordSteps"])]
    assert set(result.outliers(top=100)["record"]) <= set(drawn.index)
    assert len(drawn) < result.status_counts["ok"] / 2
    assert list(drawn["pos"]) == list(np.cumsum(snps["positionSteps"]))
    assert list(drawn["id"]) == snps["id"]


def test_a_notebook_shows_the_answer_a_plot_and_names_as_text(example):
    shown = load(example / "found")._repr_html_()
    assert all(part in shown for part in ("regions</strong>", "image/png", "COLD1", "Brittany_31"))
    genotypes = container(DOSAGES, HOMES)
    genotypes.snps["id"] = "<b>" + genotypes.snps["id"]
    shown = scan(genotypes, "fst")._repr_html_()
    assert ("&lt;b&gt;snp" in shown, "<b>" in shown) == (True, False)


def test_the_plot_of_contigs_passes_over_those_without_a_tested_snp():
    dosages = np.where(np.arange(800) // 100 == 1, 0, DOSAGES)
    snps = pd.DataFrame({"chrom": [f"locus_{i}" for i in range(800)], "pos": 1})
    result = scan(Genotypes.from_dosages(dosages, snps=snps), "stabilized")
    labels = {tick.get_text() for tick in plot(result, "contigs").axes[0].get_xticklabels()}
    assert len(labels) == 30
    assert not labels & {f"locus_{i}" for i in range(100, 200)}


def test_outliers_without_an_id_or_a_place_are_not_sent_to_an_empty_list(tmp_path):
    genotypes = container(DOSAGES, HOMES)
    genotypes.snps["id"] = "."
    save(scan(genotypes, "fst"), tmp_path / "out", report=False)
    assert "go by the column record" in (tmp_path / "out/run.json").read_text()
