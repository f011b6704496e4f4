def scan_setting(wildcards, key, default):
    """A method's section of the config may state its needs."""
    method = job("scan", wildcards).spec["method"]
    section = CONFIG.get(method, {}) if method in METHODS else CONFIG["external"][method]
    return section.get(key, default)


def scan_code(wildcards):
    method = job("scan", wildcards).spec["method"]
    return code("scan", METHODS.modules[method]) if method in METHODS else code("scan")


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
