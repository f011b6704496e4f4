# How many individuals does my study need, and at what depth? Copy this, and name your own Demes file.
#   snakemake --cores 16 design --configfile config/design.yaml
studies:
  design:
    methods: [find]
    auto_K: true
    replicates: 5
    n_per_deme: [5, 10, 20, 40]
    sequencing:
      pools: { depth: [10, 30, 100] }
    cases:
      lake:
        scenario: demes
        model: config/demes/lake.yaml
        selected_in: [[lake]]
        selected: 4
        s: 0.2
        snps: 20000
