# The keys that release 1.1 added.
run: pinned
warm_start: false
open_choices: [founder_variance]
stepping_stone: { founder_variance: 0.5 }
find: { labels: false, fit_snps: 5000, region_fdr: 0.2, thinning: false }
variants:
  thinned: { method: learned, options: { ld_thin: true } }
external:
  peer: { command: "peer {prefix} {K} {scores}", auto_K: true, files: [genes.txt] }
genomes:
  own:
    genotypes: [genotypes.vcf.gz]
    read: { pops: samples.tsv }
    scan: { method: find, fit_snps: 5000 }
    annotate: { genes: genes.txt }
    threads: 1
    mem_mb: 1000
    runtime: 5
studies:
  outside:
    methods: [find, thinned]
    auto_K: true
    replicates: 1
    two_sided: false
    note: Pinned
    folder: .
    cases:
      own: { genotypes: genotypes.vcf.gz, read: { pops: samples.tsv }, truth: samples.tsv, truth_column: id, near: 1000, paper_K: 2 }
      flawed: { scenario: expansion, duplicates: 1, siblings: 2, contaminated: 1, selfing: 0.1 }
      tree: { scenario: linked_tree, chromosomes: 2, chromosome_mb: 10, cm_per_mb: 2, cold_share: 0.2, inversion_mb: 1, near: 2 }
      grid: { scenario: linked_grid, adaptation: polygenic, optimum: 3 }
  reads:
    methods: [find]
    auto_K: true
    sequencing:
      pools: { depth: [30], error: [0.01], spread: [0.2] }
      individuals: { depth: [2], error: [0.01], spread: [0.2] }
    cases:
      tree: { scenario: divergence }
