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


# A study is a target by its name, unless a rule has that name already.
for study in sorted({*PLAN.studies, *SHIPPED_STUDIES} - {one.name for one in workflow.rules}):

    rule:
        """A study's tables and figures."""
        name:
            study
        input:
            study_outputs(study),
