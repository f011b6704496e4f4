# The paper. config/README.md explains each key; other config files need only what differs.
run: paper
seed: 1
replicates: 5
chains: 10
scenarios: [divergence, stepping_stone]
f_model: fmodel # or bayescan, to run the real program
open_choices: []

# Every combination is run. The figures hold each list at its first value unless they vary it.
sweep:
  T: [200, 160, 120, 100, 80, 20, 4] # Generations. T_paper: [2, 1] would take the figures' unit.
  K: [1, 2, 3, 4, 5, 6]
  s: [0.1]
  Ne: [1000]

simulation:
  generations: 100
  founder_min_maf: 0.05
  rare_neutral_snps: false
  kept: 100
  favoured: derived
  loci_combine: multiplicative
  time_scale: 1
  block: false
  sample_ratios: [1]
  missing: [0]
  admixed: 0

divergence:
  migration: [0]
  n_per_deme: [50]
  snps: 10000
  selected: 100
  haplotypes: 250
  shared_ancestry: false
  paper_K: 3
  methods: [factor, fst, f_model]

stepping_stone:
  migration: [0.002]
  n_per_deme: [10]
  smaller_samples: [1, 2, 3, 5, 7]
  snps: 2050
  selected: 50
  side: 10
  peak: 64
  haplotypes: 50
  shared_ancestry: true
  paper_K: 4
  methods: [factor]

factor:
  steps: 400
  burnin: 200
  beta: 1
  scale: false
  bayes_factor: posterior

bayescan:
  threads: 4
  runtime: 600

variants:
  stabilized_thinned: { method: stabilized, options: { ld_thin: true } }
  find_env: { method: find, environment: environment }

external: {}
datasets: {}
genomes: {}

studies:
  comparison:
    methods: [find, learned, stabilized, factor, mahalanobis, fst, f_model]
    auto_K: true
    cases:
      divergence_T1: { scenario: divergence, T: 100 }
      divergence_T2: { scenario: divergence, T: 200 }
      stepping_stone: { scenario: stepping_stone }
      island: { scenario: island }
      bottleneck: { scenario: bottleneck, T: 100 }
      admixed: { scenario: divergence, T: 100, admixed: 0.5 }
      unequal_sampling: { scenario: divergence, T: 100, sample_ratios: [2, 0.4, 1.4, 0.2] }
      uneven_missing: { scenario: divergence, T: 100, missing: [0.01, 0.3, 0.05, 0.15] }
      small_panel: { scenario: divergence, T: 100, snps: 2000, selected: 20 }
      rare_alleles: { scenario: divergence, T: 100, founder_min_maf: 0 }
      no_selection: { scenario: divergence, T: 100, selected: 0 }
      range_expansion: { scenario: expansion }
      weak_selection: { scenario: divergence, T: 100, s: 0.03 }
      random_allele: { scenario: divergence, T: 200, favoured: random }
      flawed_samples: { scenario: divergence, T: 100, duplicates: 3, siblings: 6, contaminated: 4 }
      selfing: { scenario: divergence, T: 100, selfing: 0.9 }
  linked:
    methods: [find, learned, stabilized, stabilized_thinned, factor, mahalanobis, fst]
    auto_K: true
    cases:
      tree_hard_sweeps: { scenario: linked_tree, adaptation: hard, s: 0.2 }
      tree_soft_sweeps: { scenario: linked_tree }
      tree_polygenic: { scenario: linked_tree, adaptation: polygenic, selected: 20 }
      tree_inversion: { scenario: linked_tree, inversion_mb: 20 }
      tree_no_selection: { scenario: linked_tree, selected: 0 }
      grid_hard_sweeps: { scenario: linked_grid, adaptation: hard, s: 0.3 }
      grid_soft_sweeps: { scenario: linked_grid }
      grid_polygenic: { scenario: linked_grid, adaptation: polygenic, selected: 20 }
      grid_inversion: { scenario: linked_grid, inversion_mb: 20 }
      grid_no_selection: { scenario: linked_grid, selected: 0 }
  choices:
    methods: [factor, fst, f_model]
    auto_K: false
    two_sided: true # The F-model is ranked as in the paper's figures.
    cases:
      T1: { scenario: divergence, T: 100 }
      T1_random_allele: { scenario: divergence, T: 100, favoured: random }
      T1_loci_add: { scenario: divergence, T: 100, loci_combine: additive }
      T1_time_doubled: { scenario: divergence, T: 100, time_scale: 2 }
      T1_scaled: { scenario: divergence, T: 100, factor: { scale: true } }
      T1_selected_in_a_block: { scenario: divergence, T: 100, block: true }
      T2: { scenario: divergence, T: 200 }
      T2_random_allele: { scenario: divergence, T: 200, favoured: random }
      T2_loci_add: { scenario: divergence, T: 200, loci_combine: additive }
      T2_time_doubled: { scenario: divergence, T: 200, time_scale: 2 }
      T2_scaled: { scenario: divergence, T: 200, factor: { scale: true } }
      T2_selected_in_a_block: { scenario: divergence, T: 200, block: true }
      T2_paper_formula: { scenario: divergence, T: 200, factor: { bayes_factor: paper } }
      grid: { scenario: stepping_stone }
      grid_scaled: { scenario: stepping_stone, factor: { scale: true } }
      grid_rare_neutral_snps: { scenario: stepping_stone, rare_neutral_snps: true }
      grid_selected_in_a_block: { scenario: stepping_stone, block: true }
  grid:
    methods: [factor]
    auto_K: false
    replicates: 20
    cases:
      ten_per_deme: { scenario: stepping_stone }
      one_per_deme: { scenario: stepping_stone, n_per_deme: 1 }
