"""Demes models, selfing, background selection and continuous space, against theory."""

import json

import demes
import msprime
import numpy as np
import pandas as pd
import pytest
import yaml

from pcadapt_core import InputError
from pcadapt_core.study.evaluate.studies import study_table
from pcadapt_core.study.simulate.linked.forward import evolve_in_space, evolve_linked
from pcadapt_core.study.simulate.linked.founders import founder_genomes
from pcadapt_core.study.simulate.linked.space import Space, smooth_surface
from pcadapt_core.study.simulate.model import Landscape
from pcadapt_core.study.simulate.sampling import draw_linked_sample
from pcadapt_core.study.simulate.scenarios import SCENARIOS
from tests.study.running import ROOT, plan, run_rows

pytestmark = pytest.mark.slow

# Growth, unequal sizes, admixture, and gene flow in one direction.
UNEVEN = """
time_units: years
generation_time: 2
demes:
  - {name: big, epochs: [{start_size: 400}]}
  - {name: growing, ancestors: [big], start_time: 300, epochs: [{start_size: 50, end_size: 300}]}
  - name: mixed
    ancestors: [big, growing]
    proportions: [0.3, 0.7]
    start_time: 130
    epochs: [{start_size: 100}]
migrations:
  - {source: big, dest: mixed, rate: 0.01}
"""
ONE = "{time_units: generations, demes: [{name: A, epochs: [{start_size: 300, selfing_rate: %s}]}]}"


def design_of(scenario, **changes):
    settings = SCENARIOS[scenario].declared() | {"selected": 0} | changes
    return SCENARIOS[scenario].design(settings), settings["snps"]


def from_text(tmp_path, text, **changes):
    (tmp_path / "model.yaml").write_text(text)
    return design_of("demes", model=str(tmp_path / "model.yaml"), **changes)


def evolved(design, n_snps, seed=1):
    """Return the founders, the (demes, individuals, 2, SNPs) alleles, and what was stored."""
    founders = founder_genomes(design.ancestry, design.genome, n_snps, seed)
    linked = design.evolution, design.genome, design.adaptation
    if design.landscape:
        stored = evolve_in_space(*linked, design.landscape, founders, seed)
    else:
        stored = evolve_linked(*linked, founders, seed)
    return founders, np.unpackbits(stored["packed"], axis=-1, count=n_snps), stored


@pytest.mark.parametrize("scale", [1, 2])
def test_diversity_and_fst_of_a_demes_model_are_those_of_msprime_alone(tmp_path, scale):
    settings = {"generations": 60, "founder_min_maf": 0, "snps": 20_000, "chromosomes": 25}
    design, n_snps = from_text(tmp_path, UNEVEN, scale=scale, kept=50, **settings)
    p = evolved(design, n_snps)[1].mean(axis=(1, 2))
    ours = p @ (1 - p).T + (1 - p) @ p.T
    ours[np.diag_indices(3)] *= 100 / 99

    demography = msprime.Demography.from_demes(demes.loads(UNEVEN))
    samples = dict.fromkeys(["big", "growing", "mixed"], 5)
    trees = msprime.sim_ancestry(samples, demography=demography, num_replicates=3000, random_seed=1)
    pairs, sets = [(i, j) for i in range(3) for j in range(3)], np.arange(30).reshape(3, 10)
    # The forward phase has no new neutral mutations, so msprime's are as old.
    old = {"rate": 0.01, "start_time": 60, "discrete_genome": False}
    mutated = (msprime.sim_mutations(t, random_seed=i + 1, **old) for i, t in enumerate(trees))
    theirs = sum(t.divergence(sets, pairs) for t in mutated).reshape(3, 3)

    def fst(between):
        within = np.diag(between)
        return 1 - (within[:, None] + within) / 2 / between

    # The number of SNPs is fixed, so diversity is known only relative to another.
    np.testing.assert_allclose(
        np.diag(ours) / ours[0, 1], np.diag(theirs) / theirs[0, 1], atol=0.03
    )
    np.testing.assert_allclose(fst(ours), fst(theirs), atol=0.03)
    assert fst(theirs)[0, 1] > 0.3


def test_selfing_throughout_gives_wrights_f_and_nordborgs_ld(tmp_path):
    settings = {"generations": 20, "snps": 6000, "chromosomes": 20, "cold_share": 0}
    selfing, inbreeding = 0.95, 0.95 / 1.05
    _, (alleles,), stored = evolved(*from_text(tmp_path, ONE % selfing, **settings))
    p, heterozygous = alleles.mean(axis=(0, 1)), (alleles.sum(axis=1) == 1).mean()
    assert 1 - heterozygous / (2 * p * (1 - p)).mean() == pytest.approx(inbreeding, abs=0.03)

    def linkage(alleles, stored, cm):
        step = round(cm / np.median(np.diff(stored["cm"]).clip(0)) * np.log(2))
        x, same = alleles[:, 0] - alleles[:, 0].mean(axis=0), np.diff(stored["chrom"][::step]) == 0
        first, second = x[:, ::step][:, :-1][:, same], x[:, ::step][:, 1:][:, same]
        return ((first * second).mean(axis=0) ** 2).sum() / (first.var(0) * second.var(0)).sum()

    # 4 N r is multiplied by (1 - F) / (1 + F) = 1 - selfing, so LD goes twenty times as far.
    _, (outbred,), outbred_stored = evolved(*from_text(tmp_path, ONE % 0, **settings))
    assert linkage(alleles, stored, 8) == pytest.approx(
        linkage(outbred, outbred_stored, 0.4), rel=0.35
    )


def test_background_selection_loses_diversity_as_hudson_and_kaplan_found(tmp_path):
    Ne, generations, U, s, morgans = 300, 300, 0.12, 0.05, 0.05
    settings = {"generations": generations, "chromosomes": 1, "chromosome_mb": 100 * morgans}
    settings |= {"snps": 2000, "cold_share": 0, "deleterious_s": s, "kept": Ne}

    def diversity_kept(deleterious):
        design, n_snps = from_text(tmp_path, ONE % 0, deleterious=deleterious, **settings)
        before = after = 0
        for seed in range(1, 31):
            founders, (alleles,), _ = evolved(design, n_snps, seed)
            is_neutral = np.arange(n_snps) % 10 > 0
            before += np.unpackbits(founders["alleles"], axis=1).var(axis=1)[is_neutral].sum()
            after += alleles.var(axis=(0, 1))[is_neutral].sum()
        return after / before

    B = np.exp(-U / (2 * s + morgans))
    assert diversity_kept(0) == pytest.approx(np.exp(-generations / (2 * Ne)), abs=0.07)
    assert diversity_kept(U) == pytest.approx(np.exp(-generations / (2 * Ne * B)), abs=0.07)


def test_a_shared_sweep_is_no_part_of_the_truth_and_removes_diversity_everywhere(tmp_path):
    text = (ROOT / "config/demes/shallow_flow.yaml").read_text().replace("1000 }", "200 }", 1)
    settings = {"snps": 1000, "chromosomes": 1, "chromosome_mb": 2, "s": 0.6, "generations": 120}
    _, plain, _ = evolved(*from_text(tmp_path, text, **settings))
    _, swept, stored = evolved(*from_text(tmp_path, text, shared_sweeps=1, **settings))
    assert not stored["locus_set"].any()
    assert (swept.var(axis=(1, 2)).mean(axis=1) < 0.5 * plain.var(axis=(1, 2)).mean(axis=1)).all()


def test_offspring_lie_at_the_dispersal_distance_from_two_different_parents():
    space = Space(
        Landscape(dispersal=0.03, side=2, surface="gradient"), 4000, np.random.default_rng(1)
    )
    fathers, mothers = space.parents(np.ones(4000))
    assert (fathers != mothers).all()
    assert (space.places["x"][fathers] - space.places["x"]).std() == pytest.approx(0.03, rel=0.1)
    fitness = 1.0 + np.arange(4000) % 2
    assert np.mean(np.array(space.parents(fitness)) % 2) == pytest.approx(2 / 3, abs=0.02)


def test_a_smooth_surface_has_a_gaussian_correlation():
    rng = np.random.default_rng(1)
    xy = 20 * rng.random((3000, 2))
    values = smooth_surface(np.vstack([xy, xy + np.array([0.3, 0])]), 0.3, rng)
    assert np.corrcoef(values.reshape(2, -1))[0, 1] == pytest.approx(np.exp(-0.5), abs=0.08)


def test_in_space_alleles_are_mostly_rare_and_a_trait_follows_its_environment():
    settings = {"Ne": 900, "generations": 150, "snps": 2000, "side": 3, "kept": 60, "selected": 10}
    design, n_snps = design_of("continuous", adaptation="polygenic", dispersal=0.03, **settings)
    _, alleles, stored = evolved(design, n_snps)
    dosages = alleles.sum(axis=2).reshape(-1, n_snps).astype(float)
    p = dosages.mean(axis=0) / 2
    assert np.mean(np.minimum(p, 1 - p)[p > 0] < 0.05) > 0.5
    environment, common = stored["places"]["environment"].ravel(), np.minimum(p, 1 - p) > 0.05
    r2 = np.corrcoef(environment, dosages[:, common].T)[0, 1:] ** 2
    is_causal = stored["locus_set"][common] > 0
    assert r2[is_causal].mean() > 2 * r2[~is_causal].mean()


def test_an_array_lacks_the_causal_sites_and_their_neighbours_carry_the_truth(tmp_path):
    settings = {"generations": 50, "snps": 3000, "array_snps": 300, "selected": 2}
    design, n_snps = from_text(tmp_path, UNEVEN, selected_in=[["big"]], **settings)
    _, alleles, stored = evolved(design, n_snps)
    loci = pd.DataFrame({name: stored[name] for name in ("chrom", "pos", "cm", "locus_set")})
    genotypes, truth = draw_linked_sample(alleles, design.sampling, loci, 1)
    causal, marked = loci[loci["locus_set"] > 0], truth[truth["selected"]]
    assert genotypes.n_snps == 300
    assert np.abs(genotypes.dosages().mean(axis=1) - 1).max() <= 0.9
    assert marked["chrom"].tolist() == causal["chrom"].tolist()
    assert (np.abs(marked["place"].to_numpy() - causal["cm"].to_numpy()) < 2).all()
    assert not set(causal["pos"]) & set(genotypes.snps["pos"])


def test_a_model_of_the_catalogue_is_rescaled():
    changes = {"catalogue": "HomSap/OutOfAfrica_3G09", "generations": 400, "scale": 10, "s": 0.02}
    design, _ = design_of("demes", selected_in=[["CEU"]], sampled=["YRI", "CEU"], **changes)
    assert design.sampling.sizes == [20, 20, 0]
    assert (design.evolution.sizes[0], design.evolution.generations) == (1230, 40)
    assert design.evolution.selection == [pytest.approx([-0.1, 0.2, -0.1])]
    json.dumps(design.ancestry.graph)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"generations": 70}, "last split or pulse, 65 generations ago"),
        ({"selected_in": [["lake"]]}, "must name demes of today: 'big'"),
        ({"selected_in": [["big", "growing", "mixed"]]}, "is no local adaptation"),
        ({"scale": 10}, "a deme of only 10"),
        ({"model": "absent.yaml"}, "cannot be read"),
        ({"model": str(ROOT / "config/quick.yaml")}, "not a valid Demes file"),
        ({"catalogue": "HomSap/OutOfAfrica_3G09"}, "give either"),
    ],
)
def test_a_case_that_does_not_fit_its_model_is_refused(tmp_path, changes, message):
    (tmp_path / "model.yaml").write_text(UNEVEN)
    case = {"scenario": "demes", "model": str(tmp_path / "model.yaml"), "generations": 50} | changes
    study = {"methods": ["find"], "auto_K": True, "cases": {"one": case}}
    with pytest.raises(InputError, match=message):
        plan(yaml.safe_dump({"studies": {"mine": study}}))


def test_every_case_of_the_test_bed_has_its_twin(monkeypatch):
    monkeypatch.chdir(ROOT)
    planned = plan((ROOT / "config/test_bed.yaml").read_text())
    samples = {row["case"]: row["sample"] for row in planned.studies["test_bed"]}
    sample_jobs = planned.jobs.stages["sample"]
    for case in (case for case in samples if not case.endswith("_null")):
        twin = "continuous_null" if case.startswith("polygenic") else f"{case}_null"
        own, null = (sample_jobs[samples[name]].spec for name in (case, twin))
        assert own["sampling"] == null["sampling"]
        assert own["loci_per_set"] > null["loci_per_set"] == 0


def test_a_peer_gets_thinned_snps_and_the_environment_and_may_make_its_own_calls(tmp_path):
    command = (
        "test {K} = auto; test $(wc -l < {thinned}.bim) -lt 500; "
        "test \"$(head -1 {environment} | xargs)\" = 'id environment'; "
        "(echo score called; awk '{print NR, (NR > 990)}' {prefix}.bim) > {scores}"
    )
    space = {"scenario": "continuous", "Ne": 200, "generations": 5, "snps": 1000, "side": 2}
    cases = {"space": space, "none": {"scenario": "divergence"}}
    study = {"methods": ["fst"], "auto_K": True, "replicates": 1, "cases": cases}
    external = {"peer": {"command": command, "auto_K": "own"}}
    planned = plan(yaml.safe_dump({"studies": {"mine": study}, "external": external}))
    rows = [row for row in planned.studies["mine"] if row["method"] == "peer"]
    (record,) = study_table(run_rows(planned, rows, tmp_path)).to_dict("records")
    assert (record["case"], record["share_called"]) == ("space", 0.01)
