# A 3 x 4 sweep over T and K on a fifth of the paper's SNPs; see figures/figure_sweep.png.
run: sweep
note: A fifth of the paper's SNPs, and two replicates.
replicates: 2
chains: 1
scenarios: [divergence]
sweep:
  T: [200, 100, 20] # Generations.
  K: [2, 3, 4, 5]
divergence:
  snps: 2000
  selected: 20
