import functools
import json
import os
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from pcadapt_core.common.messages import InputError
from pcadapt_core.scanning.methods import DEFAULT_METHOD, METHODS
from pcadapt_core.evidence.options import find_bayescan
from pcadapt_core.study.pipeline.batches import batches
from pcadapt_core.study.pipeline.figure_plan import FIGURES, figure_rows
from pcadapt_core.study.pipeline.dataset_plan import on_disk_files, plan_dataset
from pcadapt_core.study.pipeline.dataset_plan import plan_genome
from pcadapt_core.study.pipeline.limits import local_limits, runs_here
from pcadapt_core.study.pipeline.method_keys import CHOOSES_K, as_options, departures
from pcadapt_core.study.pipeline.plan import NOT_CALLS, ON_DISK, PAPERS_MODEL, Plan
from pcadapt_core.study.pipeline.sources import code_digest

# Snakemake puts the interpreter's path into shell commands unquoted. Seen from the checkout, the
# path of its own .venv is free of whatever the checkout's path holds.
if shlex.quote(sys.executable) != sys.executable:
    sys.executable = shlex.quote(os.path.relpath(sys.executable))

# The conda environment's post-deploy script installs the library from here.
os.environ.update(PCADAPT_CHECKOUT=str(WORKFLOW.parent))

try:
    RUN = f"results/{CONFIG['run']}"
    PLAN = Plan(CONFIG)
    DATASETS = {
        name: plan_dataset(name, section, CONFIG["seed"], f"{RUN}/datasets/{name}/stand_in")
        for name, section in CONFIG["datasets"].items()
    }
    GENOMES = {
        name: plan_genome(name, section, CONFIG["seed"])
        for name, section in CONFIG.get("genomes", {}).items()
    }
except InputError as error:
    raise WorkflowError(str(error)) from None

ASKED = workflow.resource_settings
if workflow.is_main_process and runs_here(ASKED.nodes, sys.argv[1:]):
    memory_given = "mem_mb" in workflow.global_resources
    for name, limit in local_limits(ASKED.cores, ASKED.nodes, memory_given=memory_given).items():
        workflow.register_resource(name, limit)

DATASET = f"{RUN}/datasets/{{dataset}}"
FORMATS = ["png", "pdf"]
PLINK = ["bed", "bim", "fam"]
# Without its config, such a target says what is lacking.
SHIPPED_STUDIES = ["outside", "reads", "test_bed", "decoys", "known_loci", "landscapes", "design"]


wildcard_constraints:
    dataset=r"[\w-]+",
    genome=r"[\w-]+",
    part=r"\d+",
    study=r"\w+",
    figure=r"\d|S\d|sweep",


def code(script, *modules):
    """A parameter that changes with the library code behind a script, and so triggers a rerun."""
    return code_digest(WORKFLOW / "scripts" / f"{script}.py", *modules)


def paper_outputs():
    figures = [name for name in FIGURES if set(FIGURES[name].scenarios) & set(CONFIG["scenarios"])]
    return [
        f"{RUN}/tables/fdr.tsv",
        f"{RUN}/tables/paper_comparison.tsv",
        *(file for name in figures for file in figure_files(name)),
    ]


def figure_files(name):
    return expand(f"{RUN}/figures/figure_{name}.{{kind}}", kind=FORMATS)


def finished_outputs(wildcards):
    """A report shows whatever has been made, by any target."""
    studies = [file for name in PLAN.studies for file in study_outputs(name)(wildcards)]
    found = list(filter(os.path.exists, paper_outputs() + dataset_outputs() + studies))
    if not found:
        raise WorkflowError(f"{RUN} has no figure or table yet, so there is nothing to report")
    return found


def study_rows(study):
    if study not in PLAN.studies:
        raise WorkflowError(f"the config has no study '{study}'; see config/README.md")
    return PLAN.studies[study]


def study_outputs(study):
    def outputs(wildcards):
        rows, files = study_rows(study), ["summary.tsv", "figure.png"]
        files += ["curves.png"] if any("point" in row for row in rows) else []
        files += ["loci.tsv", "loci.png"] if any(row["known"] for row in rows) else []
        return [f"{RUN}/studies/{study}/{file}" for file in files]

    return outputs


def dataset_outputs():
    return [
        f"{RUN}/datasets/{name}/{file}"
        for name, dataset in DATASETS.items()
        for file in dataset.outputs
    ]
