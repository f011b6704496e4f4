# NOT the literal paper. These readings of its open choices were picked because they fit its
# numbers best, so agreement here is no reproduction, and no proof of what the authors did.
#   snakemake --cores 16 results/best_fit/tables/paper_comparison.tsv --configfile config/best_fit.yaml
run: best_fit
note: Not the literal paper. This reading of it was picked for its fit.
open_choices: [time_scale, rare_neutral_snps, scale]

# ms's unit of 4 Ne generations was taken for 2 Ne, so the neutral phase lasts twice as long.
simulation: { time_scale: 2 }
# The paper states its 5% filter for the divergence model only.
stepping_stone: { rare_neutral_snps: true, smaller_samples: [1] }

# Only the settings that the paper states numbers for.
chains: 1
sweep: { T: [200, 100, 4] } # Generations.
