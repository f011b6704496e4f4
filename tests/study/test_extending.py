"""A scenario or a method is added by one module and one entry in a table."""

import importlib
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.pipeline.dataset_plan import plan_dataset
from pcadapt_core.study.pipeline.datasets import scan_dataset
from pcadapt_core.study.simulate.scenarios import SCENARIOS
from tests import synthetic
from tests.study.running import config, plan, run_rows

SCENARIO = """
import numpy as np
from pcadapt_core.common.kinds import Number
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.scenarios.unlinked import Metapopulation, unlinked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.settings import UNLINKED, Setting

def design(settings):
    demes = Metapopulation(
        names=["coast", "lake"],
        history=graph([deme("sea", settings["Ne"])]),
        populations=["sea"],
        founders=[0, 0],
        migration=np.array([[0, settings["inflow"]], [0, 0]]),
        selection=np.array([[0, 1.0]]),
    )
    return unlinked_design(demes, settings)

SCENARIO = Scenario(
    settings=(*UNLINKED, Setting("inflow", 0, Number(0, 0.5), "forward")),
    design=design,
    defaults={"Ne": 100, "snps": 200, "selected": 5, "haplotypes": 20, "generations": 20, "s": 0.5},
)
"""
METHOD = """
from dataclasses import dataclass
import numpy as np
from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import option
from pcadapt_core.common.registry import Late
from pcadapt_core.evidence import Wording
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.scanning.methods import Method
from pcadapt_core.model.options import ScanOptions

@dataclass(frozen=True, kw_only=True)
class Options(ScanOptions):
    level: float = option(1.0, Number(0, 9), "the score of every SNP")

def fit(data, options, progress):
    return Fit({"level": np.full(len(data.tested), float(options.level))})

METHOD = Method(
    title="Flat", own_options=Options, fit=Late(__name__, "fit"), columns=("level",),
    score_label="Level", wording=Wording("a level of {level}"),
)
"""
LAKES = """
studies:
  mine:
    methods: [fst]
    auto_K: true
    cases: {apart: {scenario: lake}, joined: {scenario: lake, inflow: 0.4}}
"""


@pytest.fixture
def added(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for name, source in (("lake", SCENARIO), ("flat", METHOD)):
        (tmp_path / f"added_{name}.py").write_text(source)
    monkeypatch.setitem(SCENARIOS.modules, "lake", "added_lake")
    monkeypatch.setitem(METHODS, "flat", importlib.import_module("added_flat").METHOD)
    yield
    for name in ("added_lake", "added_flat"):
        sys.modules.pop(name, None)


def test_a_new_scenario_is_checked_planned_and_simulated(added, tmp_path):
    planned = plan(LAKES + "lake: {snps: 300}")
    apart, joined = rows = [row for row in planned.studies["mine"] if row["replicate"] == 1]
    assert joined["sample"] == "lake/Ne100_m0_s0.5_n50_inflow-0.4/rep1"
    forward = planned.jobs.stages["forward"]
    assert (
        len({job.inputs for name, job in forward.items() if "lake" in name and "rep1" in name}) == 1
    )
    run = run_rows(planned, rows, tmp_path)
    assert len(run.scores(apart)) == 300
    assert run.scores(apart)["score"].mean() > 3 * run.scores(joined)["score"].mean()
    with pytest.raises(InputError, match=r"key 'lake\.inflow'"):
        plan("lake: {inflow: 0.9}")
    with pytest.raises(InputError, match="inflow' does not apply to divergence"):
        plan("studies: {choices: {cases: {T1: {inflow: 0.1}}}}")


def test_a_setting_declared_for_too_late_a_stage_is_caught(added, monkeypatch):
    *usual, inflow = SCENARIOS["lake"].settings
    wrong = replace(SCENARIOS["lake"], settings=(*usual, replace(inflow, stage="sample")))
    monkeypatch.setattr("added_lake.SCENARIO", wrong)
    with pytest.raises(InputError, match="two different forward jobs"):
        plan(LAKES)


def test_a_new_method_takes_its_option_from_its_section_and_from_a_case(added, tmp_path):
    study = LAKES.replace("[fst]", "[flat]").replace("inflow: 0.4", "flat: {level: 7}")
    planned = plan(study + "flat: {level: 3, mem_mb: 500}")
    rows = [row for row in planned.studies["mine"] if row["replicate"] == 1]
    run = run_rows(planned, rows, tmp_path)
    assert [np.unique(run.scores(row)["score"].dropna()).tolist() for row in rows] == [[3], [7]]
    with pytest.raises(InputError, match=r"key 'flat\.level'"):
        plan("flat: {level: 10}")


def test_a_new_method_scans_a_data_set(added, tmp_path):
    path = synthetic.write_vcf(tmp_path / "in.vcf", synthetic.structured()[0])
    given = config(f"datasets: {{own: {{genotypes: {path}, scan: {{method: flat, level: 4}}}}}}")
    dataset = plan_dataset("own", given["datasets"]["own"], 1, "unused")
    scan_dataset(dataset.spec("annotate"), 1, tmp_path / "scan")
    assert set(pd.read_csv(tmp_path / "scan/snps.tsv", sep="\t")["level"].dropna()) == {4}
    assert "figure_5.png" not in dataset.outputs
