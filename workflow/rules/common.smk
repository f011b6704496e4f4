import json
import os
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from pcadapt_core.common.errors import InputError
from pcadapt_core.methods import DEFAULT_METHOD, METHODS
from pcadapt_core.study.pipeline.config import checked_config
from pcadapt_core.study.pipeline.dataset_plan import plan_dataset
from pcadapt_core.study.pipeline.limits import local_limits
from pcadapt_core.study.pipeline.plan import Plan
from pcadapt_core.study.pipeline.sources import code_digest

# Snakemake puts the interpreter's path into shell commands unquoted. Seen from the checkout, the
# path of its own .venv is free of whatever the checkout's path holds.
if shlex.quote(sys.executable) != sys.executable:
    sys.executable = shlex.quote(os.path.relpath(sys.executable))

WORKFLOW = Path(workflow.basedir) / "workflow"

try:
    CONFIG = checked_config(config, WORKFLOW / "schemas/config.schema.yaml", workflow.configfiles)
    RUN = f"results/{CONFIG['run']}"
    PLAN = Plan(CONFIG)
    DATASETS = {
        name: plan_dataset(name, section, CONFIG["seed"], f"{RUN}/datasets/{name}/stand_in")
        for name, section in CONFIG["datasets"].items()
    }
except InputError as error:
    raise WorkflowError(str(error)) from None

if workflow.is_main_process:
    asked, memory_given = workflow.resource_settings, "mem_mb" in workflow.global_resources
    for name, limit in local_limits(asked.cores, asked.nodes, memory_given=memory_given).items():
        workflow.global_resources[name] = limit

FORMATS = ["png", "pdf"]
FIGURES = {
    "divergence": ["1", "2", "3", "S1", "S2", "S3", "sweep"],
    "stepping_stone": ["2", "4", "S3", "S4", "S5"],
}


wildcard_constraints:
    dataset=r"[\w-]+",
    study=r"\w+",
    figure=r"\d|S\d|sweep",


def code(script, *modules):
    """A parameter that changes with the library code behind a script, and so triggers a rerun."""
    return code_digest(WORKFLOW / "scripts" / f"{script}.py", *modules)


def job(stage, wildcards):
    return PLAN.jobs.stages[stage][wildcards.name]


def spec_of(stage):
    return lambda wildcards: json.dumps(job(stage, wildcards).spec)


def inputs_of(stage, pattern):
    return lambda wildcards: expand(pattern, name=job(stage, wildcards).inputs)


def scans_and_truth(rows):
    scans = expand(RUN + "/scans/{name}/scores.tsv", name=[row["scan"] for row in rows])
    return scans + expand(RUN + "/data/{name}/truth.tsv", name=sorted({r["sample"] for r in rows}))


def paper_outputs():
    figures = sorted({name for scenario in CONFIG["scenarios"] for name in FIGURES[scenario]})
    return [
        f"{RUN}/tables/fdr.tsv",
        f"{RUN}/tables/paper_comparison.tsv",
        *expand(RUN + "/figures/figure_{name}.{kind}", name=figures, kind=FORMATS),
    ]


def study_outputs(study):
    return [f"{RUN}/studies/{study}/summary.tsv", f"{RUN}/studies/{study}/figure.png"]


def dataset_outputs():
    return [
        f"{RUN}/datasets/{name}/{file}"
        for name, dataset in DATASETS.items()
        for file in dataset.outputs
    ]
