def neutral_minutes(wildcards):
    """A tree costs about 2 ms for two populations, and grows with their square to 0.4 s for 100."""
    spec = job("neutral", wildcards).spec
    populations = len(spec["ancestry"]["history"]["migration"] or "AB")
    return 2 + int(3 * spec["snps"] * (0.002 + 0.004 * populations * (populations > 2)) / 60)


def forward_size(wildcards):
    """Return the individuals alive at once, and the bytes that they take."""
    forward = job("forward", wildcards)
    evolution = forward.spec["evolution"]
    snps = sum(PLAN.jobs.stages["neutral"][name].spec["snps"] for name in forward.inputs)
    demes, Ne = len(evolution["founders"]), evolution["Ne"]
    return demes * Ne, snps * (demes * (Ne + 5 * evolution["kept"]) + 12 * Ne) + 1000 * demes * Ne


def forward_minutes(wildcards):
    generations = job("forward", wildcards).spec["evolution"]["generations"]
    return 2 + int(generations * forward_size(wildcards)[0] * 3e-5 / 60)


rule simulate_neutral:
    """Founder allele frequencies, from msprime."""
    output:
        RUN + "/neutral/{name}.npy",
    log:
        RUN + "/logs/neutral/{name}.log",
    benchmark:
        RUN + "/benchmarks/neutral/{name}.tsv"
    priority: 2
    threads: 1
    resources:
        mem_mb=400,
        runtime=neutral_minutes,
    params:
        spec=spec_of("neutral"),
        code=code("simulate_neutral"),
    script:
        "../scripts/simulate_neutral.py"


rule simulate_forward:
    """Migration, selection and mating, in simuPOP."""
    input:
        inputs_of("forward", RUN + "/neutral/{name}.npy"),
    output:
        RUN + "/forward/{name}.npz",
    log:
        RUN + "/logs/forward/{name}.log",
    benchmark:
        RUN + "/benchmarks/forward/{name}.tsv"
    priority: 1
    threads: 1
    resources:
        mem_mb=lambda wildcards: 300 + forward_size(wildcards)[1] // 10**6,
        runtime=forward_minutes,
    params:
        spec=spec_of("forward"),
        code=code("simulate_forward"),
    script:
        "../scripts/simulate_forward.py"


rule draw_sample:
    """A PLINK file set, with its sample table and its truth."""
    input:
        inputs_of("sample", RUN + "/forward/{name}.npz"),
    output:
        multiext(RUN + "/data/{name}/genotypes", ".bed", ".bim", ".fam"),
        samples=RUN + "/data/{name}/samples.tsv",
        truth=RUN + "/data/{name}/truth.tsv",
    log:
        RUN + "/logs/sample/{name}.log",
    benchmark:
        RUN + "/benchmarks/sample/{name}.tsv"
    threads: 1
    resources:
        mem_mb=lambda wildcards, input: 300 + int(12 * input.size_mb),
        runtime=2,
    params:
        spec=spec_of("sample"),
        code=code("draw_sample"),
    script:
        "../scripts/draw_sample.py"
