# The program BayeScan beside the built-in F-model, on the first replicate of each T:
#   snakemake --cores 16 figure_3 figure_S1 --configfile config/bayescan.yaml
# How the two differ, and whether the chains are long enough:
#   snakemake --cores 16 results/paper/studies/{bayescan,bayescan_chains}/figure.png --configfile config/bayescan.yaml
# These 8,000 iterations stand for its default 200,000, which take over an hour per data set.
note: BayeScan 2.1 ran short chains (-nbp 10 -pilot 200 -burn 1000 -n 2500 -thin 2)
divergence: { methods: [factor, fst, fmodel, bayescan] }
bayescan:
  { replicates: 1, threads: 1, pilots: 10, pilot_length: 200, burnin: 1000, samples: 2500, thinning: 2 }

variants:
  bayescan_longer: { method: bayescan, options: { pilot_length: 600, burnin: 3000, thinning: 6 } }

studies:
  bayescan:
    methods: [factor, fst, fmodel, bayescan]
    auto_K: false
    replicates: 1
    note: BayeScan ran short chains (-nbp 10 -pilot 200 -burn 1000 -n 2500 -thin 2)
    cases:
      20_generations: { scenario: divergence, T: 20 }
      80_generations: { scenario: divergence, T: 80 }
      120_generations: { scenario: divergence, T: 120 }
      160_generations: { scenario: divergence, T: 160 }
      200_generations: { scenario: divergence, T: 200 }
  bayescan_chains:
    methods: [bayescan, bayescan_longer]
    auto_K: false
    replicates: 1
    note: bayescan_longer has three times the pilot runs, burn-in and chain
    cases:
      200_generations: { scenario: divergence, T: 200 }
