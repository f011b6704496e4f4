# The program BayeScan beside the built-in F-model, on one replicate at T = 1 and at T = 2:
#   snakemake --cores 16 results/paper/studies/bayescan/figure.png --configfile config/bayescan.yaml
# These 8,000 iterations stand for its default 200,000, which take over an hour per data set.
bayescan: { threads: 1, pilots: 10, pilot_length: 200, burnin: 1000, samples: 2500, thinning: 2 }
studies:
  bayescan:
    methods: [factor, fst, fmodel, bayescan]
    auto_K: false
    replicates: 1
    note: BayeScan ran short chains (-nbp 10 -pilot 200 -burn 1000 -n 2500 -thin 2)
    cases:
      divergence_T1: { scenario: divergence, T: 100 }
      divergence_T2: { scenario: divergence, T: 200 }
