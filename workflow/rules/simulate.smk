for batch in batches("simulate_neutral", PLAN.jobs.stages["neutral"], CONFIG):

    rule:
        """Founder allele frequencies, from msprime."""
        name:
            batch.rule
        output:
            [f"{RUN}/neutral/{name}.npy" for name in batch.names],
        log:
            f"{RUN}/logs/neutral/{batch.label}.log",
        benchmark:
            f"{RUN}/benchmarks/neutral/{batch.label}.tsv"
        wildcard_constraints:
            **batch.constraints,
        priority: 2
        group:
            "neutral"
        conda:
            "../envs/pcadapt.yaml"
        threads: 1
        resources:
            mem_mb=batch_need("neutral", batch, max, neutral_mb),
            runtime=batch_need("neutral", batch, sum, neutral_minutes),
        params:
            spec=batch_spec("neutral", batch),
            code=code("simulate_neutral"),
        script:
            "../scripts/simulate_neutral.py"


for batch in batches("simulate_forward", PLAN.jobs.stages["forward"], CONFIG):

    rule:
        """Migration, selection and mating, in simuPOP."""
        name:
            batch.rule
        input:
            batch_inputs("forward", batch, f"{RUN}/neutral/{{name}}.npy"),
        output:
            [f"{RUN}/forward/{name}.npz" for name in batch.names],
        log:
            f"{RUN}/logs/forward/{batch.label}.log",
        benchmark:
            f"{RUN}/benchmarks/forward/{batch.label}.tsv"
        wildcard_constraints:
            **batch.constraints,
        priority: 1
        group:
            "forward"
        conda:
            "../envs/pcadapt.yaml"
        threads: 1
        resources:
            mem_mb=batch_need("forward", batch, max, forward_mb),
            runtime=batch_need("forward", batch, sum, forward_minutes),
        params:
            spec=batch_spec("forward", batch),
            founders=batch_founders(batch),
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
        name=f"{ON_DISK}/[^/]+/[^/]+",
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


use rule import_data as import_truth with:
    output:
        samples=f"{RUN}/data/{{name}}/samples.tsv",
        truth=f"{RUN}/data/{{name}}/truth.tsv",
    wildcard_constraints:
        name=f"{ON_DISK}/[^/]+/{NOT_CALLS}/[^/]+",
