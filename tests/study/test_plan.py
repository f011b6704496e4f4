"""The config, the plan of jobs and the evaluation, without running Snakemake."""

import itertools
import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcadapt_core import InputError
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.evaluate.rates import call_rates, fdr_at_sensitivity
from pcadapt_core.study.pipeline import limits, sources
from pcadapt_core.study.pipeline.batches import batches
from pcadapt_core.study.pipeline.config import checked_config, unit_warnings
from pcadapt_core.study.pipeline.dataset_plan import plan_dataset
from pcadapt_core.study.pipeline.external import read_scores
from pcadapt_core.study.pipeline.figure_plan import figure_rows
from tests.study.running import ROOT, SCHEMA, config, plan

pytestmark = pytest.mark.slow


def jobs(changes="{}"):
    return {
        (stage, name): job
        for stage, named in plan(changes).jobs.stages.items()
        for name, job in named.items()
    }


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config").glob("*.yaml")), ids=lambda path: path.name
)
def test_every_shipped_config_is_valid(path):
    assert plan(path.read_text()).sweep


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("replicate: 3", "unknown key 'replicate' .did you mean 'replicates'"),
        ("sweep: {k: [1]}", "unknown key 'sweep.k' .did you mean 'K'"),
        ("sweep: {T: [20, -1]}", "key 'sweep.T'"),
        ("sweep: {T: [20, 20]}", "key 'sweep.T'"),
        ("sweep: {s: ['0,1']}", "key 'sweep.s'"),
        ("sweep: {s: [.nan]}", "key 'sweep.s'"),
        ("run: ../x", "key 'run'"),
        ("run: published", "key 'run'"),
        ("divergence: {n_per_deme: [500]}", "key 'n_per_deme'"),
        ("divergence: {snps: 300}", "key 'snps'"),
        ("divergence: {methods: [factor, pca]}", "key 'divergence.methods'"),
        ("divergence: {n_per_deme: [1]}", "key 'K'"),
        ("stepping_stone: {migration: [0]}", "key 'migration'"),
        ("stepping_stone: {side: 5}", "key 'peak'"),
        ("factor: {steps: 100}", "key 'factor': burnin"),
        ("external: {fst: {command: '{scores}'}}", "key 'external.fst'"),
        ("external: {mine: {command: ls}}", "key 'external.mine.command'"),
        ("studies: {choices: {cases: {grid: {T: 4}}}}", "key 'studies.choices.cases.grid.T'"),
    ],
)
def test_a_bad_config_is_refused_by_key(changes, message):
    with pytest.raises(InputError, match=message):
        plan(changes)


def test_a_key_set_twice_and_a_missing_data_file_are_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("seed: 1\nseed: 2\n")
    with pytest.raises(InputError, match="line 2: the key 'seed' is set twice"):
        checked_config({}, SCHEMA, [tmp_path / "c.yaml"])
    with pytest.raises(InputError, match=r"datasets\.x.*none\.vcf does not exist"):
        plan_dataset("x", {"genotypes": ["none.vcf"]}, 1, "folder")


def test_values_from_the_command_line_mean_what_they_do_in_a_file():
    assert jobs("sweep: {T: ['200'], K: '3', s: ['1e-1']}\nfactor: {scale: 'True'}") == jobs(
        "sweep: {T: [200], K: [3], s: [0.1]}\nfactor: {scale: true}"
    )


@pytest.mark.parametrize(
    "changes",
    [
        "sweep: {T: [200, 160, 120, 100, 80, 20, 4, 50]}",
        "sweep: {K: [1, 2, 3, 4, 5, 6, 7], s: [0.1, 0.05], Ne: [1000, 500]}",
        "divergence: {migration: [0, 0.001], n_per_deme: [50, 10]}",
        "replicates: 6",
    ],
)
def test_adding_a_value_only_adds_jobs(changes):
    before, after = jobs(), jobs(changes)
    assert len(after) > len(before)
    assert all(after[name] == job for name, job in before.items())


@pytest.mark.parametrize(
    ("changes", "stages"),
    [
        ("factor: {steps: 500}", {"scan"}),
        ("simulation: {generations: 50}", {"forward"}),
        ("divergence: {haplotypes: 300}", {"neutral"}),
        ("seed: 2", {"neutral", "forward", "sample", "scan"}),
    ],
)
def test_changing_a_value_changes_only_the_stage_that_uses_it(changes, stages):
    before = jobs()
    assert {
        stage for (stage, name), job in jobs(changes).items() if before[stage, name] != job
    } == stages


def test_every_job_has_its_own_seed():
    seeds = [job.spec["seed"] for job in jobs().values()]
    assert len(set(seeds)) == len(seeds)


def test_the_papers_unit_of_time_plans_the_same_jobs_as_generations():
    assert jobs("sweep: {T_paper: [2, 0.04]}") == jobs("sweep: {T: [200, 4]}")


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ("{}", []),
        ("sweep: {T_paper: [1, 2]}", []),
        ("sweep: {T: [1, 2]}", ["sweep.T_paper."]),
        ("sweep: {T_paper: [100]}", ["sweep.T."]),
    ],
)
def test_a_time_that_looks_like_the_other_unit_gets_a_warning(changes, advice):
    assert [warning.split()[-1] for warning in unit_warnings(config(changes))] == advice


@pytest.mark.parametrize(
    ("figure", "scans"), [("1", 1), ("2", 2), ("3", 7 * 5 * 3), ("S2", 7 * 5 * 6), ("S5", 6 * 5)]
)
def test_a_figure_takes_only_the_scans_that_it_shows(figure, scans):
    planned = plan()
    references = {name: planned.jobs.defaults(name) for name in config()["scenarios"]}
    assert len(figure_rows(figure, planned.sweep, references)) == scans


def test_a_slow_method_can_be_kept_to_the_first_replicates():
    rows = plan("{f_model: bayescan, bayescan: {replicates: 2}}").sweep
    assert {row["replicate"] for row in rows if row["method"] == "bayescan"} == {1, 2}
    assert {row["replicate"] for row in rows if row["method"] == "fst"} == {1, 2, 3, 4, 5}


def test_one_key_switches_to_the_real_bayescan():
    assert {row["method"] for row in plan("f_model: bayescan").sweep} == {
        "factor",
        "fst",
        "bayescan",
    }


@pytest.mark.parametrize(
    ("edited", "affected"),
    [
        ("study/figures/rates.py", {"plot_figure"}),
        ("study/simulate/pedigree.py", {"simulate_forward"}),
        ("evidence/factor/moves.py", {"factor"}),
        ("data/filtering.py", {"factor", "fst"}),
    ],
)
def test_an_edit_reruns_only_the_rules_that_run_it(edited, affected, tmp_path, monkeypatch):
    package = shutil.copytree(
        ROOT / "pcadapt_core",
        tmp_path / "pcadapt_core",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    monkeypatch.setattr(sources, "_PACKAGE", package)
    scripts = ROOT / "workflow/scripts"
    rules = {
        name: [scripts / f"{name}.py"]
        for name in ("simulate_neutral", "simulate_forward", "plot_figure")
    }
    rules |= {name: [scripts / "scan.py", *METHODS[name].modules] for name in ("factor", "fst")}

    def digests():
        sources._imported.cache_clear()
        return {name: sources.code_digest.__wrapped__(*parts) for name, parts in rules.items()}

    before = digests()
    (package / edited).write_text((package / edited).read_text() + "\nEDITED = 1\n")
    assert {name for name, digest in digests().items() if digest != before[name]} == affected
    sources._imported.cache_clear()


@given(
    st.lists(st.tuples(st.sampled_from([np.nan, 0, 1, 2]), st.booleans()), min_size=1, max_size=6)
)
def test_fdr_with_ties_is_that_of_the_mean_list_over_every_file_order(snps):
    scores, selected = (np.array(column) for column in zip(*snps, (1, True), strict=True))
    wanted, lengths = int(np.ceil(selected.sum() / 2)), []
    for order in map(np.array, itertools.permutations(range(len(scores)))):
        ranked = selected[order][np.argsort(-scores[order], kind="stable")]
        lengths.append(np.flatnonzero(ranked)[wanted - 1] + 1)
    assert fdr_at_sensitivity(scores, selected, 0.5) == pytest.approx(1 - wanted / np.mean(lengths))


def test_the_papers_example_of_38_true_snps_in_a_list_of_54():
    selected = np.repeat([False, True, False, True], [16, 38, 1984, 12])
    assert fdr_at_sensitivity(-np.arange(2050.0), selected, 0.75) == pytest.approx(16 / 54)
    assert call_rates(np.arange(2050) < 54, selected) == {
        "calls": 54,
        "realised_fdr": 16 / 54,
        "power": 0.76,
    }


def test_outside_scores_come_in_order_or_by_id(tmp_path):
    def scores(content):
        (tmp_path / "s").write_text(content)
        return np.nan_to_num(read_scores(tmp_path / "s", ["a", "b"])["score"], nan=-1).tolist()

    assert (scores("1.5\nNA\n"), scores("b 2\n")) == ([1.5, -1], [-1, 2])
    for content in ("1\n", "a 1\nc 2\n", "a 1\na 2\n", "1\nx\n"):
        with pytest.raises(InputError):
            scores(content)


def test_every_job_is_made_by_one_rule_and_only_with_others_that_are_planned():
    changes = """{replicates: 7, f_model: bayescan,
        studies: {grid: {replicates: 3}, choices: {replicates: 6}},
        external: {own: {command: 'x {scores}'}}}"""
    settings, planned = config(changes), plan(changes)
    for stage, rule, end in (
        ("scan", "scan", "/file"),
        ("sample", "draw_sample", "/file"),
        ("forward", "simulate_forward", ".npz"),
        ("neutral", "simulate_neutral", ".npy"),
    ):
        rules = batches(rule, planned.jobs.stages[stage], settings)
        assert [batch.rule for batch in rules] == [rule, f"{rule}_1_to_5", f"{rule}_6_to_7"]
        jobs, made_by = planned.jobs.stages[stage], {}
        for batch in rules:
            groups = {key: f"(?P<{key}>{value})" for key, value in batch.constraints.items()}
            for pattern in (re.compile(f"{name}{end}".format(**groups)) for name in batch.names):
                for name, found in ((name, pattern.fullmatch(f"{name}{end}")) for name in jobs):
                    if found:
                        assert made_by.setdefault(name, batch.rule) == batch.rule
                        assert all(mate.format(**found.groupdict()) in jobs for mate in batch.names)
        assert made_by.keys() == jobs.keys()
        # The sixth replicates of `choices` have no seventh to go with.
        lone = [name for name, rule in made_by.items() if rule == "scan" and "/rep6/" not in name]
        alone = {name.rpartition("/")[2] for name in lone}
        if stage == "scan":
            assert {"own", "bayescan", "factor_K3_chains"} <= alone
            assert not {"factor_K3", "fst"} & alone
        if stage in ("neutral", "forward"):
            slow = [name for name in jobs if name.startswith(("stepping_stone", "linked"))]
            assert {made_by[name] for name in slow} == {rule}
            assert f"{rule}_1_to_5" in made_by.values()


def test_this_machine_limits_a_local_run_but_not_a_cluster(monkeypatch):
    monkeypatch.setattr(limits, "usable_cores", lambda: 4)
    monkeypatch.setattr(limits, "available_gb", lambda: 10)
    assert limits.local_limits(16, 8, memory_given=False) == {
        "_nodes": None,
        "_cores": 4,
        "mem_mb": 8000,
    }
    assert limits.local_limits(3, None, memory_given=True) == {"_nodes": None, "_cores": 3}
    assert limits.local_limits(16, 2, memory_given=True)["_cores"] == 2
    assert limits.runs_here(8, ["--cores", "16", "--jobs", "8"])
    assert not limits.runs_here(200, ["--profile", str(ROOT / "workflow/profiles/slurm")])
