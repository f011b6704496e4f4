def scan_setting(wildcards, key, default):
    """BayeScan and outside methods state their own needs; the built-in scans are small."""
    method = job("scan", wildcards).spec["method"]
    if method == "bayescan":
        return {"threads": CONFIG["bayescan"]["threads"], "runtime": 600}.get(key, default)
    return CONFIG["external"].get(method, {}).get(key, default)


def scan_code(wildcards):
    return code("scan", f"pcadapt_core.methods.{job('scan', wildcards).spec['method']}")


rule scan:
    """One method on one simulated data set. The truth is not among its inputs."""
    input:
        bed=inputs_of("scan", RUN + "/data/{name}/genotypes.bed"),
        bim=inputs_of("scan", RUN + "/data/{name}/genotypes.bim"),
        fam=inputs_of("scan", RUN + "/data/{name}/genotypes.fam"),
        samples=inputs_of("scan", RUN + "/data/{name}/samples.tsv"),
    output:
        multiext(RUN + "/scans/{name}/", "scores.tsv", "factors.tsv", "fits.json"),
    log:
        RUN + "/logs/scan/{name}.log",
    benchmark:
        RUN + "/benchmarks/scan/{name}.tsv"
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
