# The same individuals as true calls, as pools, and one by one at low depth. To compare designs of
# your own, change the lists. See docs/pools.md.
#   snakemake --cores 16 reads --configfile config/reads.yaml config/reads_peers.yaml
studies:
  reads:
    methods: [find]
    auto_K: true
    replicates: 2
    sequencing:
      pools: { depth: [30, 100], error: [0.005] }
      individuals: { depth: [1, 2, 4, [0.5, 4, 1, 8]], error: [0.005] }
    cases:
      divergence_T1: { scenario: divergence, T: 100 }
      divergence_T2: { scenario: divergence, T: 200 }
      stepping_stone: { scenario: stepping_stone }
      no_selection: { scenario: divergence, T: 100, selected: 0 }
