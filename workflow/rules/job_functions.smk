# What the rules ask of the plan's jobs: their specs, inputs and needs.


def job(stage, wildcards):
    return PLAN.jobs.stages[stage][wildcards.name]


def spec_of(stage):
    return lambda wildcards: json.dumps(job(stage, wildcards).spec)


def on_disk_inputs(wildcards):
    try:
        return on_disk_files(job("sample", wildcards).spec)
    except InputError as error:
        raise WorkflowError(str(error)) from None


def neutral_minutes(neutral):
    """A tree costs about 2 ms for two populations, and grows with their square to 0.4 s for 100."""
    spec = neutral.spec
    populations = (
        len(spec["ancestry"]["haplotypes"]) if spec["ancestry"]["graph"]["migrations"] else 0
    )
    if spec["genome"]:
        return 2 + spec["genome"]["chromosomes"]
    return 2 + int(3 * spec["snps"] * (0.002 + 0.004 * populations) / 60)


def neutral_mb(neutral):
    """Whole chromosomes take a bit per SNP of each founding haplotype, in a few copies."""
    spec = neutral.spec
    if not spec["genome"]:
        return 400
    haplotypes = sum(spec["ancestry"]["haplotypes"].values())
    return 600 + spec["snps"] * haplotypes // (2 * 10**6)


def forward_mb(forward):
    evolution = forward.spec["evolution"]
    snps = sum(PLAN.jobs.stages["neutral"][name].spec["snps"] for name in forward.inputs)
    sizes = evolution["sizes"]
    per_snp = sum(sizes) + 5 * len(sizes) * evolution["kept"] + 12 * max(sizes)
    return 300 + (snps * per_snp + 1000 * sum(sizes)) // 10**6


def forward_minutes(forward):
    evolution = forward.spec["evolution"]
    alive = sum(evolution["sizes"])
    return 2 + int(evolution["generations"] * alive * 3e-5 / 60)


def batch_jobs(stage, batch, wildcards):
    return [PLAN.jobs.stages[stage][name.format(**wildcards)] for name in batch.names]


def batch_spec(stage, batch):
    return lambda wildcards: json.dumps(
        {"jobs": [one.spec for one in batch_jobs(stage, batch, wildcards)]}
    )


def batch_inputs(stage, batch, pattern):
    return lambda wildcards: expand(
        pattern, name=[name for one in batch_jobs(stage, batch, wildcards) for name in one.inputs]
    )


def batch_need(stage, batch, combine, need):
    return lambda wildcards: combine(map(need, batch_jobs(stage, batch, wildcards)))


def batch_founders(batch):
    """The neutral files of each replicate, which may be several, and shared."""
    return lambda wildcards: [
        expand(f"{RUN}/neutral/{{name}}.npy", name=one.inputs)
        for one in batch_jobs("forward", batch, wildcards)
    ]


def scan_genotypes(batch):
    def files(wildcards):
        scans = batch_jobs("scan", batch, wildcards)
        samples = [name for one in scans for name in one.inputs]
        if "source" in scans[0].spec:
            return on_disk_files(PLAN.jobs.stages["sample"][samples[0]].spec)
        return expand(f"{RUN}/data/{{name}}/genotypes.{{kind}}", name=samples, kind=PLINK)

    return files


def scan_method(batch, wildcards):
    return batch_jobs("scan", batch, wildcards)[0].spec["method"]


def scan_setting(batch, key, default):
    """A method's section of the config may state its needs."""

    def setting(wildcards):
        method = scan_method(batch, wildcards)
        section = CONFIG.get(method, {}) if method in METHODS else CONFIG["external"][method]
        return section.get(key, default)

    return setting


@functools.cache
def require_bayescan(path):
    """A dry run is only warned."""
    try:
        find_bayescan(path)
    except InputError as error:
        text = f"{error} In the config, set bayescan.path, or put fmodel wherever it has bayescan."
        if not workflow.dryrun:
            sys.exit(text)
        logger.warning(f"Warning: {text}")


def scan_files(batch):
    """An outside command's own files. If BayeScan is wanted and absent, no job is started."""

    def files(wildcards):
        spec = batch_jobs("scan", batch, wildcards)[0].spec
        name = batch.names[0].format(**wildcards)
        if spec["method"] == "bayescan" and not os.path.exists(f"{RUN}/scans/{name}/scores.tsv"):
            require_bayescan(spec["options"]["bayescan_path"])
        return scan_setting(batch, "files", [])(wildcards)

    return files


def scan_mb(batch):
    def megabytes(wildcards, input):
        usual = 700 + int(20 * input.size_mb / len(batch.names))
        return scan_setting(batch, "mem_mb", usual)(wildcards)

    return megabytes


def scan_code(batch):
    return lambda wildcards: code(
        "scan", *METHODS.get(scan_method(batch, wildcards), METHODS[CHOOSES_K]).modules
    )


def scan_group(batch):
    """On a cluster, only scans that need no more than the built-in ones share a submission."""
    return lambda wildcards: "scan" if scan_setting(batch, "runtime", 5)(wildcards) <= 5 else None


def scans_and_truth(rows):
    scans = expand(f"{RUN}/scans/{{name}}/scores.tsv", name=[row["scan"] for row in rows])
    return scans + expand(
        f"{RUN}/data/{{name}}/truth.tsv", name=sorted({r["sample"] for r in rows})
    )


def reference_settings():
    references = {name: PLAN.jobs.defaults(name) for name in CONFIG["scenarios"]}
    for name, settings in references.items():
        settings["advantage"] = PLAN.jobs.design(name, settings)["evolution"]["selection"][0]
    return references


def sweep_spec(rows):
    return json.dumps({"folder": RUN, "rows": rows, "references": REFERENCES})


def shown_rows(wildcards):
    if not (rows := figure_rows(wildcards.figure, PLAN.sweep, REFERENCES)):
        needed = FIGURES[wildcards.figure].scenarios[0]
        raise WorkflowError(f"figure_{wildcards.figure} needs '{needed}' among the 'scenarios'")
    return rows


def summary_minutes(rows):
    return 2 + len(rows) // 500


REFERENCES = reference_settings()
SWEEP = sweep_spec(PLAN.sweep)
