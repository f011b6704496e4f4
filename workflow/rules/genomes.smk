# A data set in one file per chromosome. The parts are numbered from 1, in the order of the config.


rule read_chromosome:
    """Parse one file, and pack its calls."""
    input:
        lambda wildcards: genome(wildcards).files_of(int(wildcards.part)),
    output:
        part=temp(f"{PARTS}/read_{{part}}.pickle"),
        spill=temp(f"{PARTS}/read_{{part}}.spill"),
    log:
        f"{RUN}/logs/genomes/{{genome}}/read_{{part}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: genome_need("threads", 2)
    resources:
        mem_mb=genome_need("mem_mb", 3000),
        runtime=genome_need("runtime", 60),
    params:
        spec=lambda wildcards: json.dumps(genome(wildcards).read_spec(int(wildcards.part))),
        code=genome_code("read_chromosome"),
    script:
        "../scripts/read_chromosome.py"


rule fit_genome:
    """Filter the SNPs and individuals, and fit the method on a sample of all the files."""
    input:
        parts=genome_parts("read_{}.pickle"),
        spills=genome_parts("read_{}.spill"),
        given=lambda wildcards: genome(wildcards).genotype_files,
    output:
        temp(f"{PARTS}/fit.pickle"),
    log:
        f"{RUN}/logs/genomes/{{genome}}/fit.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: genome_need("threads", 2)
    resources:
        mem_mb=genome_need("mem_mb", 3000),
        runtime=genome_need("runtime", 60),
    params:
        spec=lambda wildcards: json.dumps(genome(wildcards).spec()),
        code=genome_code("fit_genome"),
    script:
        "../scripts/fit_genome.py"


rule score_chromosome:
    """Score every SNP of one file."""
    input:
        fit=f"{PARTS}/fit.pickle",
        spill=f"{PARTS}/read_{{part}}.spill",
    output:
        temp(f"{PARTS}/scores_{{part}}.pickle"),
    log:
        f"{RUN}/logs/genomes/{{genome}}/score_{{part}}.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: genome_need("threads", 2)
    resources:
        mem_mb=genome_need("mem_mb", 3000),
        runtime=genome_need("runtime", 60),
    params:
        code=genome_code("score_chromosome"),
    script:
        "../scripts/score_chromosome.py"


rule join_genome:
    """Genome-wide q-values, regions, and the folder that one process would write.

    That folder is no output of the rule, since Snakemake would delete it before the job starts.
    """
    input:
        fit=f"{PARTS}/fit.pickle",
        scores=genome_parts("scores_{}.pickle"),
        spills=genome_parts("read_{}.spill"),
        given=lambda wildcards: genome(wildcards).genotype_files
        + genome(wildcards).annotation_files,
    output:
        touch(f"{PARTS}/joined"),
    log:
        f"{RUN}/logs/genomes/{{genome}}/join.log",
    conda:
        "../envs/pcadapt.yaml"
    threads: genome_need("threads", 2)
    resources:
        mem_mb=genome_need("mem_mb", 3000),
        runtime=genome_need("runtime", 60),
    params:
        spec=lambda wildcards: json.dumps(genome(wildcards).spec()),
        folder=f"{RUN}/genomes/{{genome}}",
        code=genome_code("join_genome"),
    script:
        "../scripts/join_genome.py"
