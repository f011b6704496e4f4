# Every key that release 1.0 took.
run: pinned
seed: 1
replicates: 1
chains: 1
scenarios: [divergence, stepping_stone]
f_model: fmodel
sweep: { T: [40], K: [2], s: [0.3], Ne: [100] }
simulation: &simulation
  generations: 20
  founder_min_maf: 0.05
  kept: 40
  favoured: derived
  loci_combine: multiplicative
  time_scale: 1
  block: false
  sample_ratios: [1]
  missing: [0]
  admixed: 0
island: &scenario
  snps: 200
  selected: 4
  haplotypes: 20
  migration: [0.01]
  n_per_deme: [15]
  shared_ancestry: false
  paper_K: 2
bottleneck: *scenario
divergence: { <<: *scenario, methods: [factor, fst] }
stepping_stone: { <<: *scenario, methods: [factor], smaller_samples: [], side: 2, peak: 1 }
factor: &sampler { steps: 40, burnin: 10, beta: 1, scale: false, bayes_factor: posterior }
bayescan: { path: ./bayescan, threads: 1, pilots: 1, pilot_length: 1, burnin: 0, samples: 9, thinning: 1 }
external:
  mine: { command: "awk '{print $2, NR}' {prefix}.bim > {scores}", threads: 1, mem_mb: 500, runtime: 1 }
studies:
  pinned:
    methods: [stabilized]
    auto_K: true
    cases:
      plain: { scenario: divergence }
  only_planned:
    methods: [factor, mahalanobis, f_model, bayescan]
    auto_K: false
    cases:
      island: { scenario: island }
      changed:
        <<: *simulation
        scenario: bottleneck
        snps: 100
        selected: 0
        haplotypes: 30
        T: 10
        s: 0
        Ne: 50
        migration: 0
        n_per_deme: 5
        factor: *sampler
datasets:
  own:
    label: Own data
    genotypes: genotypes.vcf.gz
    read:
      format: vcf
      multiallelic: merge
      pass_only: true
      pops: samples.tsv
      pop_column: population
      coords: samples.tsv
      keep: keep.txt
      remove: remove.txt
      contigs: [1, 2]
      max_missing: 0.5
      max_sample_missing: 0.5
      memory_gb: 4
    scan: { <<: *sampler, method: factor, K: 2, chains: 1, min_maf: 0.01, ld_thin: true, ld_r2: 0.5 }
    annotate:
      top: 9
      genes: genes.txt
      gene_sets: sets.gmt
      gwas: gwas.tsv
      flank: 10
      min_genes: 1
      max_genes: 5
      permutations: 100
      count: genes
    mse_K: [2]
    mse_chains: 1
    threads: 1
    mem_mb: 1000
    runtime: 5
  matrix:
    genotypes: [keep.txt]
    read: { format: table, ploidy: 2, rows: snps, sample_ids: keep.txt, exclude_contigs: [X] }
    scan: { method: stabilized, K: auto }
    annotate: { fdr: 0.2 }
  drawn:
    stand_in: { counts: keep.txt, snps: keep.txt, sites: keep.txt, aliases: { a: b } }
    scan: { method: mahalanobis }
