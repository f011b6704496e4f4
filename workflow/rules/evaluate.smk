def sweep_spec():
    """The scans of the sweep, and each scenario's reference setting."""
    references = {name: PLAN.jobs.defaults(name) for name in CONFIG["scenarios"]}
    for name, settings in references.items():
        settings["advantage"] = PLAN.jobs.design(name, settings)["evolution"]["selection"][0]
    return json.dumps({"folder": RUN, "rows": PLAN.sweep, "references": references})


def summary_minutes(rows):
    return 2 + len(rows) // 500


SWEEP = sweep_spec()


rule evaluate:
    """Every scan of the sweep against its truth."""
    input:
        scans_and_truth(PLAN.sweep),
    output:
        fdr=report(RUN + "/tables/fdr.tsv", "../report/fdr.rst", category="2. Tables"),
        fits=report(RUN + "/tables/fits.tsv", "../report/fits.rst", category="2. Tables"),
        timings=report(
            RUN + "/benchmarks/timings.tsv", "../report/timings.rst", category="4. Timings"
        ),
    log:
        RUN + "/logs/evaluate.log",
    threads: 1
    resources:
        mem_mb=400 + len(PLAN.sweep) // 100,
        runtime=summary_minutes(PLAN.sweep),
    params:
        spec=SWEEP,
        code=code("evaluate"),
    script:
        "../scripts/evaluate.py"


rule compare_with_paper:
    """Each number that the paper states, beside ours."""
    input:
        rules.evaluate.output.fdr,
        rules.evaluate.output.fits,
    output:
        report(RUN + "/tables/paper_comparison.tsv", "../report/paper.rst", category="2. Tables"),
    log:
        RUN + "/logs/compare_with_paper.log",
    threads: 1
    resources:
        mem_mb=400 + len(PLAN.sweep) // 50,
        runtime=summary_minutes(PLAN.sweep),
    params:
        spec=SWEEP,
        code=code("compare_with_paper"),
    script:
        "../scripts/compare_with_paper.py"


rule evaluate_study:
    """Every scan of a study against its truth."""
    input:
        lambda wildcards: scans_and_truth(PLAN.studies[wildcards.study]),
    output:
        replicates=RUN + "/studies/{study}/replicates.tsv",
        summary=report(
            RUN + "/studies/{study}/summary.tsv", "../report/study.rst", category="5. Studies"
        ),
    log:
        RUN + "/logs/evaluate_study/{study}.log",
    threads: 1
    resources:
        mem_mb=600,
        runtime=lambda wildcards: summary_minutes(PLAN.studies[wildcards.study]),
    params:
        spec=lambda wildcards: json.dumps({"folder": RUN, "rows": PLAN.studies[wildcards.study]}),
        code=code("evaluate_study"),
    script:
        "../scripts/evaluate_study.py"
