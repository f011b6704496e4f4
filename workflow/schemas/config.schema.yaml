$schema: https://json-schema.org/draft/2020-12/schema
description: >
  The fixed part of the workflow's config. study/pipeline/schema.py adds the keys that scenarios,
  methods and readers declare. config/README.md explains each key. Unknown keys are refused.

$defs:
  text: &text { type: string, minLength: 1 }
  name: &name { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$" }
  flag: &flag { type: boolean }
  whole: &whole { type: integer, minimum: 0 }
  count: &count { type: integer, minimum: 1 }
  K: &K { type: integer, minimum: 1, maximum: 50 }
  list: &list { type: array, minItems: 1, uniqueItems: true }
  section: &section { type: object, additionalProperties: false }
  methods: &methods { <<: *list, items: *name }
  needs: &needs { threads: *count, mem_mb: *count, runtime: *count }
  swept_scenario: &swept_scenario
    selected: *count
    methods: { <<: *methods, contains: { const: factor } }

<<: *section
properties:
  run: { <<: *name, not: { const: published } }
  seed: *whole
  replicates: *count
  chains: *count
  note: *text
  warm_start: *flag # Configs of release 1.1 have it. It does nothing.
  open_choices:
    type: array
    uniqueItems: true
    items: { enum: [time_scale, founder_variance, rare_neutral_snps, favoured, loci_combine, block, scale, bayes_factor] }
  scenarios: { <<: *list, items: { enum: [divergence, stepping_stone] } }
  f_model: { enum: [fmodel, bayescan] }
  sweep:
    properties:
      K: { <<: *list, items: *K }
      T_paper: { <<: *list, items: { type: number, minimum: 0 } }
  divergence: { properties: *swept_scenario }
  stepping_stone:
    properties:
      <<: *swept_scenario
      smaller_samples: { type: array, uniqueItems: true, items: *count }

  external:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      required: [command]
      properties:
        <<: *needs
        command: { type: string, pattern: "\\{scores\\}" }
        auto_K: { type: [boolean, string], enum: [true, false, own] }
        files: { <<: *list, items: *text }

  variants:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      required: [method]
      properties: { labels: *flag, environment: { type: string, pattern: '^\w+$' } }

  studies:
    type: object
    propertyNames: { pattern: "^\\w+$" }
    additionalProperties:
      <<: *section
      required: [methods, auto_K, cases]
      properties:
        methods: *methods
        auto_K: *flag
        replicates: *count
        two_sided: *flag
        note: *text
        folder: *text
        n_per_deme: { <<: *list, items: *count }
        sequencing:
          <<: *section
          properties:
            pools: &designs
              <<: *section
              required: [depth]
              properties:
                depth:
                  <<: *list
                  items:
                    type: [number, array]
                    exclusiveMinimum: 0
                    minItems: 1
                    items: { type: number, exclusiveMinimum: 0 }
                error: { <<: *list, items: { type: number, minimum: 0, maximum: 0.25 } }
                spread: { <<: *list, items: { type: number, minimum: 0, maximum: 2 } }
            individuals: *designs
        cases:
          type: object
          minProperties: 1
          additionalProperties:
            <<: *section
            properties:
              genotypes: { <<: *list, items: *text }
              truth: *text
              truth_column: *text
              known: *text
              environment: *text
              kind: { enum: [hard calls, dosages, likelihoods, pools] }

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
        mse_K: { <<: *list, items: *K }
        mse_chains: *count

  genomes:
    type: object
    propertyNames: *name
    additionalProperties:
      <<: *section
      required: [genotypes]
      properties:
        <<: *needs
        genotypes: { <<: *list, items: *text }
