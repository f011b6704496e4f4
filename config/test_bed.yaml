# Linked genomes that look like real studies, each with its twin without local adaptation.
# docs/simulations.md describes them.
#   snakemake --cores 16 test_bed --configfile config/test_bed.yaml config/fst_windows.yaml
variants:
  find_decoy_1: { method: find, environment: decoy_1 }
  find_decoy_2: { method: find, environment: decoy_2 }

studies:
  test_bed:
    methods: [find, find_env]
    auto_K: true
    folder: config/demes
    cases:
      shallow_10_dense: &shallow_10_dense
        { scenario: demes, model: shallow.yaml, generations: 140, n_per_deme: 10 }
      shallow_20_array: &shallow_20_array
        { scenario: demes, model: shallow.yaml, generations: 140, n_per_deme: 20, array_snps: 8000 }
      shallow_flow_10_array: &shallow_flow_10_array
        { scenario: demes, model: shallow_flow.yaml, generations: 140, n_per_deme: 10, array_snps: 8000 }
      shallow_flow_20_dense: &shallow_flow_20_dense
        { scenario: demes, model: shallow_flow.yaml, generations: 140, n_per_deme: 20 }
      deep_10_array: &deep_10_array
        { scenario: demes, model: deep.yaml, generations: 140, n_per_deme: 10, array_snps: 8000 }
      deep_20_dense: &deep_20_dense
        { scenario: demes, model: deep.yaml, generations: 140, n_per_deme: 20 }
      deep_flow_10_dense: &deep_flow_10_dense
        { scenario: demes, model: deep_flow.yaml, generations: 140, n_per_deme: 10 }
      deep_flow_20_array: &deep_flow_20_array
        { scenario: demes, model: deep_flow.yaml, generations: 140, n_per_deme: 20, array_snps: 8000 }
      ecotypes: &ecotypes
        scenario: demes
        model: ecotypes.yaml
        selected_in: [[stream1, stream2, stream3]]
        contrast: true
        adaptation: soft
        selected: 4
        n_per_deme: 10
      inbred: &inbred
        scenario: demes
        model: inbred.yaml
        selected_in: [[south1], [south2], [north1], [north2]]
        selected: 1
        s: 0.1
        snps: 20000
        chromosome_mb: 150
        n_per_deme: 50
        sample_ratios: [1.5, 1, 1.5, 1.5, 0.25, 1]
        near: 15
      continuous: &continuous { scenario: continuous, sample_ratios: [1, 0.5, 1.5, 0.8, 1.2] }
      polygenic_gradient: { <<: *continuous, adaptation: polygenic, selected: 20 }
      polygenic_patchy: { <<: *continuous, adaptation: polygenic, selected: 20, surface: patchy }
      background: &background
        { scenario: demes, model: deep_flow.yaml, generations: 200, cold_share: 0.3, deleterious: 2 }
      shared_sweeps: &shared_sweeps
        { scenario: demes, model: shallow_flow.yaml, generations: 200, shared_sweeps: 4 }

      shallow_10_dense_null: { <<: *shallow_10_dense, selected: 0 }
      shallow_20_array_null: { <<: *shallow_20_array, selected: 0 }
      shallow_flow_10_array_null: { <<: *shallow_flow_10_array, selected: 0 }
      shallow_flow_20_dense_null: { <<: *shallow_flow_20_dense, selected: 0 }
      deep_10_array_null: { <<: *deep_10_array, selected: 0 }
      deep_20_dense_null: { <<: *deep_20_dense, selected: 0 }
      deep_flow_10_dense_null: { <<: *deep_flow_10_dense, selected: 0 }
      deep_flow_20_array_null: { <<: *deep_flow_20_array, selected: 0 }
      ecotypes_null: { <<: *ecotypes, selected: 0 }
      inbred_null: { <<: *inbred, selected: 0 }
      continuous_null: &continuous_null { <<: *continuous, selected: 0 }
      background_null: { <<: *background, selected: 0 }
      shared_sweeps_null: { <<: *shared_sweeps, selected: 0 }

  # Neutral genomes, with a smooth random surface in place of the environment.
  decoys:
    methods: [find_decoy_1, find_decoy_2]
    auto_K: true
    cases: { continuous_null: *continuous_null }
