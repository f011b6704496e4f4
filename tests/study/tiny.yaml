run: tiny
replicates: 1
chains: 2
sweep: { T: [40], K: [3], Ne: [300], s: [0.3] }
simulation: { generations: 40 }
divergence: { snps: 600, selected: 8, haplotypes: 60, n_per_deme: [30] }
stepping_stone:
  { snps: 300, selected: 20, side: 3, peak: 7, haplotypes: 20, migration: [0.01], smaller_samples: [5], paper_K: 3 }
external:
  file_order:
    command: test ! -e {tmp}/truth.tsv; awk '{print $2, NR}' {prefix}.bim > {scores}
datasets:
  own:
    genotypes: own data/in.vcf
    read: { pops: own data/pops.tsv }
    scan: { K: 2 }
    annotate: { top: 16, genes: own data/genes, gene_sets: own data/sets.gmt, min_genes: 1, permutations: 200 }
    mse_K: [2, 3]
studies:
  tiny:
    methods: [stabilized, fst]
    auto_K: true
    cases:
      plain: { scenario: divergence }
