import os

from snakemake.utils import min_version

min_version("9.0")


# The paper's, or with --directory the one there. What it leaves out stays as in the paper.
if os.path.exists("config/config.yaml"):

    configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/config.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/job_functions.smk"
include: "workflow/rules/dataset_functions.smk"
include: "workflow/rules/genome_functions.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/scan.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/genomes.smk"


rule paper:
    """The paper's figures and tables, for the whole sweep and for every data set."""
    default_target: True
    input:
        finished_outputs if IS_REPORT else paper_outputs() + dataset_outputs(),


rule datasets:
    """The data sets alone, without any simulation."""
    input:
        dataset_outputs(),


rule genomes:
    """Whole genomes in one file per chromosome, with a job for each."""
    input:
        genome_outputs,


rule comparison:
    """All methods on easy and hard scenarios."""
    input:
        study_outputs("comparison"),


rule choices:
    """The choices that the paper leaves open, one at a time."""
    input:
        study_outputs("choices"),


rule linked:
    """All methods on whole chromosomes, scored by region."""
    input:
        study_outputs("linked"),


rule outside:
    """All methods on other people's simulations; needs config/outside.yaml."""
    input:
        study_outputs("outside"),


rule grid:
    """The paper's grid, with enough replicates to show its spread."""
    input:
        study_outputs("grid"),


rule reads:
    """True calls beside pools and low coverage; needs config/reads.yaml."""
    input:
        study_outputs("reads"),
