from snakemake.utils import min_version

min_version("9.0")


configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/scan.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/datasets.smk"


rule paper:
    """The paper's figures and tables, for the whole sweep and for every data set."""
    default_target: True
    input:
        paper_outputs(),
        dataset_outputs(),


rule datasets:
    """The data sets alone, without any simulation."""
    input:
        dataset_outputs(),


rule comparison:
    """All methods on easy and hard scenarios."""
    input:
        study_outputs("comparison"),


rule choices:
    """The choices that the paper leaves open, one at a time."""
    input:
        study_outputs("choices"),
