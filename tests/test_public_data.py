"""Public data sets and the output of peer programs. These tests skip without them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Pools, candidates, find, load, read, scan
from pcadapt_core.cli import main
from pcadapt_core.formats.genotypes.bayescan import read_bayescan_fst
from pcadapt_core.study.evaluate.rates import fdr_at_sensitivity

pytestmark = pytest.mark.slow

DIVERGENCE, GENO3POPS = (
    "reference/divergence_T200/genotypes.bed",
    "reference/geno3pops/geno3pops.bed",
)
KG = "data/kg_exome/kg_exome.bed"


@pytest.mark.parametrize(("bed", "every", "top"), [(GENO3POPS, 1, 150), (DIVERGENCE, 5, 80)])
def test_the_f_model_agrees_with_bayescan(shared, bed, every, top):
    genotypes = read(shared / bed)
    samples = genotypes.samples.assign(population=np.arange(genotypes.n_samples) // 50)
    genotypes = replace(genotypes, samples=samples).exclude(
        np.arange(genotypes.n_snps) % every > 0, "x"
    )
    ours = scan(genotypes, "fmodel").snps.dropna().reset_index()
    corrected, stock = (
        read_bayescan_fst((shared / bed).with_name(f"bayescan{kind}_fst.txt"), len(ours))["prob"]
        for kind in ("_corrected", "")
    )
    assert np.abs(ours["posterior"] - corrected).max() < 0.05
    assert np.isin(ours.nlargest(top, "score").index, np.argsort(-stock)[:top]).mean() >= 0.95


@pytest.mark.parametrize(
    ("bed", "K", "reference"),
    [
        (GENO3POPS, 2, "geno3pops/pcadapt_K2.tsv"),
        (DIVERGENCE, 3, "divergence_T200/pcadapt_K3.tsv"),
        (KG, 4, "kg_exome_pcadapt_K4.tsv"),
    ],
)
def test_mahalanobis_agrees_with_r_pcadapt(shared, bed, K, reference):
    ours = scan(read(shared / bed), "mahalanobis", K=K).snps["neg_log10_p"]
    theirs = -np.log10(pd.read_csv(shared / "reference" / reference, sep="\t")["p"])
    assert (ours.isna() == theirs.isna()).all()
    assert ours.corr(theirs) > 0.9999


@pytest.mark.parametrize("method", ["factor", "stabilized", "mahalanobis"])
@pytest.mark.parametrize(("bed", "K"), [(GENO3POPS, 2), (DIVERGENCE, 3)])
def test_auto_k(shared, bed, K, method):
    assert scan(read(shared / bed), method).estimates["K"] == K


def test_our_fdr_is_no_worse_than_that_of_the_authors_program(shared):
    theirs = np.loadtxt((shared / DIVERGENCE).with_name("original_pcadapt_K3_log10bf.txt"))
    ours, truth = (
        scan(read(shared / DIVERGENCE), K=3).snps["score"].to_numpy(),
        np.arange(10_000) < 400,
    )
    for sensitivity in (0.25, 0.5, 0.75):
        limit = fdr_at_sensitivity(theirs, truth, sensitivity) + 0.01
        assert fdr_at_sensitivity(ours, truth, sensitivity) <= limit


@pytest.mark.parametrize("scale", [False, True])
@pytest.mark.parametrize("beta", [0, 1])
def test_four_seeds_agree(shared, scale, beta):
    genotypes = read(shared / DIVERGENCE)
    places = np.random.default_rng(0).permutation(10_000) + 1
    genotypes = replace(genotypes, snps=genotypes.snps.assign(chrom="1", pos=places))
    results = [scan(genotypes, K=3, scale=scale, beta=beta, seed=seed) for seed in range(4)]
    assert len(set.intersection(*(set(r.outliers(top=300).index) for r in results))) >= 270
    shares = [result.estimates["pi"] for result in results]
    assert max(shares) < 1.5 * min(shares)


def test_edar_is_among_the_top_25_of_1000_genomes(shared):
    genes = shared / "data/annotation/ensembl_grch37_genes.gtf.gz"
    top = candidates(scan(read(shared / KG), K=4), top=25, genes=genes)["outliers"]
    assert top.set_index("id")["gene"]["rs3827760"] == "EDAR"


@pytest.mark.parametrize(
    ("genotypes", "pops", "shape"),
    [
        ("capelin/canada.vcf.gz", "info_samples_canada.txt", (240, 1411, 2)),
        (
            "anolis/punctatus_t70_s10_n46_filtered.recode.vcf.gz",
            "punctatus_n46_meta.csv",
            (46, 3249, 2),
        ),
        ("hgdp_942/hgdp942_affy.tsv.gz", "hgdp942_samples.tsv", (942, 5000, 2)),
        ("arabidopsis/athaliana.geno.gz", None, (170, 26_943, 1)),
    ],
)
def test_each_data_set_gives_a_report(shared, tmp_path, genotypes, pops, shape):
    path = shared / "data" / genotypes
    extra = ["--pops", str(path.with_name(pops))] if pops else []
    assert main(["scan", str(path), "--out", str(tmp_path / "out"), *extra]) == 0
    result = load(tmp_path / "out")
    assert tuple(result.source[key] for key in ("n_samples", "n_snps", "ploidy")) == shape
    assert (tmp_path / "out/report.html").stat().st_size < 3e6
    if "capelin" in genotypes:
        assert any("takes over" in warning and "Chr4:" in warning for warning in result.warnings)


def test_find_leads_with_the_two_main_causal_snps_of_a_linked_genome(shared):
    folder = shared / "truth/ssmpg_sim1a"
    regions = find(read(folder / "data.bed", pops=folder / "pops.tsv")).regions
    best = regions.head(3)
    assert all(((best["start"] <= at) & (at <= best["end"])).any() for at in (21929, 81730))
    assert set(regions["chrom"]) == {"1", "3"}


def test_find_makes_at_most_one_call_without_selection(shared):
    assert len(find(read(shared / "truth/duforet_null4pops/data.bed")).outliers()) <= 1


def test_find_names_the_duplicated_lobsters(shared):
    genotypes = read(shared / "data/lobster/lobster.012.gz")
    samples = (result := find(genotypes)).samples
    by_hand = find(genotypes.take_samples(np.flatnonzero(samples["status"] != "duplicate")))
    assert by_hand.snps["score"].equals(result.snps["score"])
    copies = samples[samples["status"] == "duplicate"]
    pairs = {frozenset(pair) for pair in zip(copies["id"], copies["closest"], strict=True)}
    assert {frozenset(["BOO_23", "BOO_32"]), frozenset(["BOO_09", "BOO_10"])} <= pairs


def test_find_reports_capelins_rearrangement_and_sex_linkage(shared):
    folder = shared / "data/capelin"
    blocks = find(read(folder / "canada.vcf.gz", pops=folder / "popmap_canada.txt")).tables[
        "blocks"
    ]
    assert blocks[["chrom", "kind"]].to_numpy().tolist() == [
        ["Chr4", "haplotype"],
        ["Chr5", "sex_linked"],
    ]


def test_the_cattle_rank_as_in_baypass(shared):
    folder = shared / "formats/baypass_cattle"
    ours = find(read(folder / "bta.geno.gz", sample_ids=folder / "bta.popname")).snps["score"]
    xtx = pd.read_csv(folder / "ana_core_summary_pi_xtx.out.gz", sep=r"\s+")["M_XtX"]
    assert xtx.idxmax() in ours.nlargest(3).index
    assert ours.nlargest(100).index.isin(xtx.nlargest(100).index).sum() >= 55


def test_the_cods_inversion_does_not_fall_to_pieces_without_a_map(shared):
    sizes = find(read(shared / "real/cod_counts/counts.baypass")).regions["n_snps"]
    assert sizes.sum() > 1000
    assert len(sizes) < 15


def test_the_hgdp_counts_give_lactase_and_the_papers_snps(shared):
    counts = np.load(shared / "data/hgdp_popcounts/counts.npz")
    snps = pd.read_csv(shared / "data/hgdp_popcounts/snps.tsv.gz", sep="\t", dtype={"chrom": str})
    snps = snps.rename(columns={"snp": "id", "pos_grch37": "pos"}).dropna(subset="pos")
    counted, total = (counts[name][snps.index].T for name in ("count", "total"))
    result = find(Pools.from_counts(counted, total, pool_size=None, snps=snps))
    ranks = result.snps.set_index("id")["score"].rank(ascending=False)
    assert ranks[["rs1834640", "rs2250072", "rs260714"]].max() < 5000
    assert len(result.regions.head(3).query("chrom == '2' and start < 136.6e6 < end")) == 1


@pytest.mark.parametrize(
    ("path", "options", "shape"),
    [
        ("sync_poolgen/test.sync", {"pool_size": 20}, ("pools", 5, 6674)),
        ("pool_vcf/data_poolseq.vcf", {"pool_size": 30}, ("pools", 4, 200)),
        ("pool_pcadapt/pool3pops", {"pool_size": 50}, ("pools", 3, 1500)),
        ("bayescan_counts/test_SNPs.txt", {}, ("pools", 10, 1000)),
        ("beagle_redstart/*.beagle.gz", {}, ("likelihoods", 85, 449)),
    ],
)
def test_real_files_without_calls_are_known_by_themselves(shared, path, options, shape):
    data = read(next((shared / "formats").glob(path)), **options)
    assert (data.kind, data.n_samples, data.n_snps) == shape
