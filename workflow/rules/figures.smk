for figure in FIGURES:

    rule:
        """A figure by its name, with only the jobs that it needs."""
        name:
            f"figure_{figure}"
        input:
            figure_files(figure),


rule plot_figure:
    """One of the paper's figures, or the sweep's heat map."""
    input:
        lambda wildcards: scans_and_truth(shown_rows(wildcards)),
        curves=dataset_curves,
    output:
        report(
            f"{RUN}/figures/figure_{{figure}}.png",
            "../report/figure.rst",
            category="1. Figures",
            labels={"figure": "{figure}"},
        ),
        f"{RUN}/figures/figure_{{figure}}.pdf",
    log:
        f"{RUN}/logs/plot_figure/{{figure}}.log",
    priority: 4
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=600 + len(PLAN.sweep) // 50,
        runtime=1 + summary_minutes(PLAN.sweep),
    params:
        spec=lambda wildcards: sweep_spec(shown_rows(wildcards)),
        note=CONFIG.get("note"),
        code=code("plot_figure"),
    script:
        "../scripts/plot_figure.py"


rule plot_study:
    """A study's methods side by side."""
    input:
        rules.evaluate_study.output.replicates,
    output:
        report(f"{RUN}/studies/{{study}}/figure.png", "../report/study.rst", category="5. Studies"),
        f"{RUN}/studies/{{study}}/figure.pdf",
    log:
        f"{RUN}/logs/plot_study/{{study}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=600,
        runtime=3,
    params:
        code=code("plot_study"),
    script:
        "../scripts/plot_study.py"


rule plot_curves:
    """A study's power and FDR, against the number of individuals and against depth."""
    input:
        rules.evaluate_study.output.replicates,
    output:
        report(f"{RUN}/studies/{{study}}/curves.png", "../report/study.rst", category="5. Studies"),
        f"{RUN}/studies/{{study}}/curves.pdf",
    log:
        f"{RUN}/logs/plot_curves/{{study}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=600,
        runtime=3,
    params:
        code=code("plot_curves"),
    script:
        "../scripts/plot_curves.py"
