rule draw_stand_in:
    """Stand-in genotypes, from the allele counts of real populations."""
    input:
        stand_in_files,
    output:
        multiext(f"{DATASET}/stand_in/genotypes", ".bed", ".bim", ".fam"),
        samples=f"{DATASET}/stand_in/samples.tsv",
    log:
        f"{RUN}/logs/draw_stand_in/{{dataset}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=dataset_need("mem_mb", 2000),
        runtime=10,
    params:
        spec=stand_in_spec,
        code=code("draw_stand_in"),
    script:
        "../scripts/draw_stand_in.py"


rule scan_dataset:
    """The folder that `pcadapt scan` would write; `wide_scan` has the larger K of Figure S6."""
    input:
        dataset_scan_inputs,
    output:
        directory(f"{DATASET}/{{fit,scan|wide_scan}}"),
    log:
        f"{RUN}/logs/scan_dataset/{{dataset}}/{{fit}}.log",
    benchmark:
        f"{RUN}/benchmarks/scan_dataset/{{dataset}}/{{fit}}.tsv"
    conda:
        "../envs/pcadapt.yaml"
    threads: dataset_need("threads", 2)
    resources:
        mem_mb=dataset_need("mem_mb", 2000),
        runtime=dataset_need("runtime", 30),
    params:
        spec=dataset_scan_spec,
        code=dataset_scan_code,
    script:
        "../scripts/scan_dataset.py"


rule dataset_mse:
    """The data set's panel of Figure S3."""
    input:
        lambda wildcards: dataset(wildcards).genotype_files,
    output:
        f"{DATASET}/mse.tsv",
    log:
        f"{RUN}/logs/dataset_mse/{{dataset}}.log",
    benchmark:
        f"{RUN}/benchmarks/dataset_mse/{{dataset}}.tsv"
    conda:
        "../envs/pcadapt.yaml"
    threads: dataset_need("threads", 2)
    resources:
        mem_mb=dataset_need("mem_mb", 2000),
        runtime=dataset_need("runtime", 30),
    params:
        spec=lambda wildcards: json.dumps(dataset(wildcards).spec("mse_K", "mse_chains")),
        code=code("dataset_mse", *METHODS[DEFAULT_METHOD].modules),
    script:
        "../scripts/dataset_mse.py"


rule dataset_table:
    """A table of the scan under the paper's name for it, labelled with its data set."""
    input:
        f"{DATASET}/scan",
    output:
        report(
            f"{DATASET}/{{table,table_S?[0-9]}}.tsv",
            "../report/dataset.rst",
            category="3. Data sets",
            subcategory="{dataset}",
        ),
    log:
        f"{RUN}/logs/dataset_table/{{dataset}}/{{table}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=400,
        runtime=2,
    params:
        table=lambda wildcards: dataset(wildcards).tables[wildcards.table],
        label=dataset_need("label", None),
        code=code("dataset_table"),
    script:
        "../scripts/dataset_table.py"


rule plot_dataset:
    """Figures 5, S6 and S7."""
    input:
        scan=f"{DATASET}/scan",
        wide=f"{DATASET}/wide_scan",
    output:
        [
            report(
                f"{DATASET}/figure_{name}.png",
                "../report/dataset.rst",
                category="3. Data sets",
                subcategory="{dataset}",
            )
            for name in ("5", "S6", "S7")
        ],
        multiext(f"{DATASET}/figure_", "5.pdf", "S6.pdf", "S7.pdf"),
    log:
        f"{RUN}/logs/plot_dataset/{{dataset}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=dataset_need("mem_mb", 2000),
        runtime=5,
    params:
        label=dataset_need("label", None),
        code=code("plot_dataset"),
    script:
        "../scripts/plot_dataset.py"
