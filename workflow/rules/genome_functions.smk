# What the rules ask of the config's genomes.

PARTS = f"{RUN}/genome_parts/{{genome}}"


def genome(wildcards):
    return GENOMES[wildcards.genome]


def genome_need(key, default):
    return lambda wildcards: genome(wildcards).settings.get(key, default)


def genome_code(script):
    return lambda wildcards: code(script, *METHODS[genome(wildcards).method].modules)


def genome_parts(pattern):
    def files(wildcards):
        folder, count = PARTS.format(genome=wildcards.genome), genome(wildcards).n_parts
        return [f"{folder}/{pattern.format(part)}" for part in range(1, count + 1)]

    return files


def genome_outputs(wildcards):
    """A result that was moved or deleted is made again."""
    if not GENOMES:
        raise WorkflowError("the config has no section 'genomes'; see config/README.md")
    marks = {name: Path(PARTS.format(genome=name), "joined") for name in GENOMES}
    for name, mark in marks.items():
        if not Path(RUN, "genomes", name).exists():
            mark.unlink(missing_ok=True)
    return list(marks.values())
