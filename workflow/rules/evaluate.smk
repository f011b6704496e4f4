rule evaluate:
    """Every scan of the sweep against its truth."""
    input:
        scans_and_truth(PLAN.sweep),
    output:
        fdr=report(f"{RUN}/tables/fdr.tsv", "../report/fdr.rst", category="2. Tables"),
        fits=report(f"{RUN}/tables/fits.tsv", "../report/fits.rst", category="2. Tables"),
        timings=report(
            f"{RUN}/benchmarks/timings.tsv", "../report/timings.rst", category="4. Timings"
        ),
    log:
        f"{RUN}/logs/evaluate.log",
    priority: 4
    conda:
        "../envs/pcadapt.yaml"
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
        scans_and_truth(PLAN.sweep),
    output:
        report(f"{RUN}/tables/paper_comparison.tsv", "../report/paper.rst", category="2. Tables"),
    log:
        f"{RUN}/logs/compare_with_paper.log",
    priority: 4
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=400 + len(PLAN.sweep) // 50,
        runtime=summary_minutes(PLAN.sweep),
    params:
        spec=SWEEP,
        changed=departures(PAPERS_MODEL, as_options(PAPERS_MODEL, CONFIG[PAPERS_MODEL]), {}),
        open_choices=CONFIG.get("open_choices", []),
        code=code("compare_with_paper"),
    script:
        "../scripts/compare_with_paper.py"


rule evaluate_study:
    """Every scan of a study against its truth."""
    input:
        lambda wildcards: scans_and_truth(study_rows(wildcards.study)),
    output:
        replicates=f"{RUN}/studies/{{study}}/replicates.tsv",
        summary=report(
            f"{RUN}/studies/{{study}}/summary.tsv", "../report/study.rst", category="5. Studies"
        ),
    log:
        f"{RUN}/logs/evaluate_study/{{study}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=600,
        runtime=lambda wildcards: summary_minutes(study_rows(wildcards.study)),
    params:
        spec=lambda wildcards: json.dumps({"folder": RUN, "rows": study_rows(wildcards.study)}),
        code=code("evaluate_study"),
    script:
        "../scripts/evaluate_study.py"


rule evaluate_known_loci:
    """Where each method puts the loci that are known in a study's real data."""
    input:
        lambda wildcards: scans_and_truth(study_rows(wildcards.study)),
    output:
        report(f"{RUN}/studies/{{study}}/loci.tsv", "../report/study.rst", category="5. Studies"),
        report(f"{RUN}/studies/{{study}}/loci.png", "../report/study.rst", category="5. Studies"),
    log:
        f"{RUN}/logs/evaluate_known_loci/{{study}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=600,
        runtime=lambda wildcards: summary_minutes(study_rows(wildcards.study)),
    params:
        spec=lambda wildcards: json.dumps({"folder": RUN, "rows": study_rows(wildcards.study)}),
        code=code("evaluate_known_loci"),
    script:
        "../scripts/evaluate_known_loci.py"
