rule simulate_neutral:
    """Founder allele frequencies, from msprime."""
    output:
        f"{RUN}/neutral/{{name}}.npy",
    log:
        f"{RUN}/logs/neutral/{{name}}.log",
    benchmark:
        f"{RUN}/benchmarks/neutral/{{name}}.tsv"
    priority: 2
    group:
        "neutral"
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=neutral_mb,
        runtime=neutral_minutes,
    params:
        spec=spec_of("neutral"),
        code=code("simulate_neutral"),
    script:
        "../scripts/simulate_neutral.py"


rule simulate_forward:
    """Migration, selection and mating, in simuPOP."""
    input:
        inputs_of("forward", f"{RUN}/neutral/{{name}}.npy"),
    output:
        f"{RUN}/forward/{{name}}.npz",
    log:
        f"{RUN}/logs/forward/{{name}}.log",
    benchmark:
        f"{RUN}/benchmarks/forward/{{name}}.tsv"
    priority: 1
    group:
        "forward"
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards: 300 + forward_size(wildcards)[1] // 10**6,
        runtime=forward_minutes,
    params:
        spec=spec_of("forward"),
        code=code("simulate_forward"),
    script:
        "../scripts/simulate_forward.py"


for batch in batches("draw_sample", PLAN.jobs.stages["sample"], CONFIG):

    rule:
        """For each replicate a PLINK file set, with its sample table and its truth."""
        name:
            batch.rule
        input:
            batch_inputs("sample", batch, f"{RUN}/forward/{{name}}.npz"),
        output:
            expand(f"{RUN}/data/{{job}}/genotypes.{{kind}}", job=batch.names, kind=PLINK),
            samples=[f"{RUN}/data/{name}/samples.tsv" for name in batch.names],
            truth=[f"{RUN}/data/{name}/truth.tsv" for name in batch.names],
        log:
            f"{RUN}/logs/sample/{batch.label}.log",
        benchmark:
            f"{RUN}/benchmarks/sample/{batch.label}.tsv"
        wildcard_constraints:
            **batch.constraints,
        priority: 3
        group:
            "sample"
        conda:
            "../envs/pcadapt.yaml"
        threads: 1
        resources:
            mem_mb=lambda wildcards, input: 300 + int(12 * input.size_mb / len(input)),
            runtime=2 * len(batch.names),
        params:
            spec=batch_spec("sample", batch),
            code=code("draw_sample"),
        script:
            "../scripts/draw_sample.py"


rule import_data:
    """A study's case from disk, in the same files."""
    input:
        on_disk_inputs,
    output:
        multiext(f"{RUN}/data/{{name}}/genotypes", ".bed", ".bim", ".fam"),
        samples=f"{RUN}/data/{{name}}/samples.tsv",
        truth=f"{RUN}/data/{{name}}/truth.tsv",
    log:
        f"{RUN}/logs/sample/{{name}}.log",
    wildcard_constraints:
        name=f"{ON_DISK}/.+",
    conda:
        "../envs/pcadapt.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, input: 600 + int(12 * input.size_mb),
        runtime=10,
    params:
        spec=spec_of("sample"),
        code=code("import_data"),
    script:
        "../scripts/import_data.py"
