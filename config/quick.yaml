# Every figure and table from small simulations. The numbers are not the paper's.
run: quick
note: Small simulations, to try the pipeline. The numbers are not the paper's.
replicates: 2
chains: 2
sweep:
  T: [200, 20]
  K: [2, 3, 4]
divergence:
  snps: 1500
  selected: 15
stepping_stone:
  snps: 400
  selected: 20
  side: 4
  peak: 10
  haplotypes: 30
  smaller_samples: [3]
island:
  snps: 500
  selected: 10
bottleneck:
  snps: 1500
  selected: 15
