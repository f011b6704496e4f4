rule scan:
    """One method on one data set. The truth is not among its inputs."""
    input:
        bed=inputs_of("scan", f"{RUN}/data/{{name}}/genotypes.bed"),
        bim=inputs_of("scan", f"{RUN}/data/{{name}}/genotypes.bim"),
        fam=inputs_of("scan", f"{RUN}/data/{{name}}/genotypes.fam"),
        samples=inputs_of("scan", f"{RUN}/data/{{name}}/samples.tsv"),
        own=lambda wildcards: scan_setting(wildcards, "files", []),
    output:
        multiext(f"{RUN}/scans/{{name}}/", "scores.tsv", "factors.tsv", "fits.json"),
    log:
        f"{RUN}/logs/scan/{{name}}.log",
    benchmark:
        f"{RUN}/benchmarks/scan/{{name}}.tsv"
    # Snakemake looks at the inputs of every ready job before it starts one, so keep them few.
    priority: 3
    group:
        scan_group
    conda:
        "../envs/pcadapt.yaml"
    threads: lambda wildcards: scan_setting(wildcards, "threads", 1)
    resources:
        mem_mb=lambda wildcards, input: scan_setting(
            wildcards, "mem_mb", 700 + int(20 * input.size_mb)
        ),
        runtime=lambda wildcards: scan_setting(wildcards, "runtime", 5),
    params:
        spec=spec_of("scan"),
        code=scan_code,
    script:
        "../scripts/scan.py"
