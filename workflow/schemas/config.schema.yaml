$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's config; config/README.md explains each key. Unknown keys are refused.

$defs:
  text: &text { type: string, minLength: 1 }
  name: &name { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$" }
  flag: &flag { type: boolean }
  whole: &whole { type: integer, minimum: 0 }
  count: &count { type: integer, minimum: 1 }
  share: &share { type: number, minimum: 0, maximum: 1 }
  K: &K { type: integer, minimum: 1, maximum: 50 }
  s: &s { type: number, minimum: 0, maximum: 10 }
  Ne: &Ne { type: integer, minimum: 20 }
  list: &list { type: array, minItems: 1, uniqueItems: true }
  section: &section { type: object, additionalProperties: false }
  methods: &methods { <<: *list, items: *name }
  needs: &needs { threads: *count, mem_mb: *count, runtime: *count }
  simulation: &simulation
    generations: *count
    founder_min_maf: { type: number, minimum: 0, maximum: 0.2 }
    kept: *count
    favoured: { enum: [derived, random] }
    loci_combine: { enum: [multiplicative, additive] }
    time_scale: { type: number, exclusiveMinimum: 0 }
    block: *flag
    sample_ratios: { type: array, minItems: 1, items: { type: number, exclusiveMinimum: 0 } }
    missing: { type: array, minItems: 1, items: { type: number, minimum: 0, maximum: 0.9 } }
    admixed: *share
  genome: &genome
    snps: { type: integer, minimum: 20 }
    selected: *whole
    haplotypes: { type: integer, minimum: 10 }
  scenario: &scenario
    <<: *genome
    migration: { <<: *list, items: *share }
    n_per_deme: { <<: *list, items: *count }
    shared_ancestry: *flag
    paper_K: *K
  swept_scenario: &swept_scenario
    <<: *scenario
    selected: *count
    methods: { <<: *methods, contains: { const: factor } }
  sampler: &sampler
    steps: *count
    burnin: *whole
    beta: { type: number, minimum: 0, maximum: 10 }
    scale: *flag
    bayes_factor: { enum: [posterior, paper] }

<<: *section
properties:
  run: { <<: *name, not: { const: published } }
  seed: *whole
  replicates: *count
  chains: *count
  scenarios: { <<: *list, items: { enum: [divergence, stepping_stone] } }
  f_model: { enum: [fmodel, bayescan] }
  sweep:
    <<: *section
    properties:
      T: { <<: *list, items: *whole }
      K: { <<: *list, items: *K }
      s: { <<: *list, items: *s }
      Ne: { <<: *list, items: *Ne }
  simulation: { <<: *section, properties: *simulation }
  divergence: { <<: *section, properties: *swept_scenario }
  stepping_stone:
    <<: *section
    properties:
      <<: *swept_scenario
      smaller_samples: { type: array, uniqueItems: true, items: *count }
      side: { type: integer, minimum: 2 }
      peak: *count
  island: { <<: *section, properties: *scenario }
  bottleneck: { <<: *section, properties: *scenario }
  factor: { <<: *section, properties: *sampler }
  bayescan:
    <<: *section
    properties:
      path: *text
      threads: *count
      pilots: *count
      pilot_length: *count
      burnin: *whole
      samples: *count
      thinning: *count

  external:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      required: [command]
      properties: { <<: *needs, command: { type: string, pattern: "\\{scores\\}" } }

  studies:
    type: object
    propertyNames: { pattern: "^\\w+$" }
    additionalProperties:
      <<: *section
      required: [methods, auto_K, cases]
      properties:
        methods: *methods
        auto_K: *flag
        cases:
          type: object
          minProperties: 1
          additionalProperties:
            <<: *section
            required: [scenario]
            properties:
              <<: [*simulation, *genome]
              scenario: { enum: [divergence, stepping_stone, island, bottleneck] }
              T: *whole
              s: *s
              Ne: *Ne
              migration: *share
              n_per_deme: *count
              factor: { <<: *section, properties: *sampler }

  datasets:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      properties:
        <<: *needs
        label: *text
        genotypes: { <<: *list, items: *text }
        stand_in:
          <<: *section
          required: [counts, snps]
          properties:
            counts: *text
            snps: *text
            sites: *text
            aliases: { type: object, additionalProperties: *text }
        read:
          <<: *section
          properties:
            format: *text
            ploidy: *count
            rows: *text
            multiallelic: *text
            pass_only: *flag
            sample_ids: *text
            pops: *text
            pop_column: *text
            coords: *text
            keep: *text
            remove: *text
            contigs: { <<: *list, items: *text }
            exclude_contigs: { <<: *list, items: *text }
            max_missing: *share
            max_sample_missing: *share
            memory_gb: { type: number }
        scan:
          <<: *section
          properties:
            <<: *sampler
            method: { enum: [factor, stabilized, mahalanobis] }
            K: { type: [integer, string] }
            chains: *count
            min_maf: *share
            ld_thin: *flag
            ld_r2: *share
        annotate:
          <<: *section
          properties:
            fdr: { <<: *share, exclusiveMinimum: 0 }
            top: *count
            genes: *text
            gene_sets: *text
            gwas: *text
            flank: *whole
            min_genes: *count
            max_genes: *count
            permutations: *count
            count: *text
        mse_K: { <<: *list, items: *K }
        mse_chains: *count
