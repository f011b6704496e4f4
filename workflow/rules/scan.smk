for batch in batches("scan", PLAN.jobs.stages["scan"], CONFIG):

    rule:
        """One method on one or a few data sets. The truth is not among its inputs."""
        name:
            batch.rule
        input:
            genotypes=scan_genotypes(batch),
            samples=batch_inputs("scan", batch, f"{RUN}/data/{{name}}/samples.tsv"),
            own=scan_files(batch),
        output:
            scores=[f"{RUN}/scans/{name}/scores.tsv" for name in batch.names],
            factors=[f"{RUN}/scans/{name}/factors.tsv" for name in batch.names],
            fits=[f"{RUN}/scans/{name}/fits.json" for name in batch.names],
        log:
            f"{RUN}/logs/scan/{batch.label}.log",
        benchmark:
            f"{RUN}/benchmarks/scan/{batch.label}.tsv"
        wildcard_constraints:
            **batch.constraints,
        # Snakemake looks at the inputs of every ready job before it starts one, so keep them few:
        # the later a stage, the higher its priority.
        priority: 3
        group:
            scan_group(batch)
        conda:
            "../envs/pcadapt.yaml"
        threads: scan_setting(batch, "threads", 1)
        resources:
            mem_mb=scan_mb(batch),
            runtime=scan_setting(batch, "runtime", 5 * len(batch.names)),
        params:
            spec=batch_spec("scan", batch),
            code=scan_code(batch),
        script:
            "../scripts/scan.py"
