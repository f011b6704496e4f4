# Fitting on a sample of 100,000 SNPs, which is the default, against fitting on all of 500,000.
#   snakemake --cores 16 results/paper/studies/streaming/figure.png --configfile config/streaming.yaml
variants:
  find_on_all: { method: find, options: { fit_snps: 1000000 } }
  stabilized_thinned_on_all: { method: stabilized, options: { ld_thin: true, fit_snps: 1000000 } }
studies:
  streaming:
    methods: [find, find_on_all, stabilized_thinned, stabilized_thinned_on_all]
    auto_K: true
    replicates: 3
    cases:
      tree_hard_sweeps: { scenario: linked_tree, snps: 500000, adaptation: hard, s: 0.2 }
      tree_soft_sweeps: { scenario: linked_tree, snps: 500000 }
      grid_hard_sweeps: { scenario: linked_grid, snps: 500000, adaptation: hard, s: 0.3 }
      grid_soft_sweeps: { scenario: linked_grid, snps: 500000 }
