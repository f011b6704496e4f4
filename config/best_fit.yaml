# NOT the literal paper. These readings of its open choices were picked because they fit its
# numbers best, so agreement here is no reproduction, and no proof of what the authors did.
#   snakemake --cores 16 results/best_fit/tables/paper_comparison.tsv --configfile config/best_fit.yaml
run: best_fit
open_choices: [time_scale, founder_variance, scale]

# ms's unit of 4 Ne generations was taken for 2 Ne, so the neutral phase lasts twice as long.
simulation: { time_scale: 2 }
# A stand-in for four times the migration in the grid's neutral phase, as if 4 Ne m were scaled again.
stepping_stone: { founder_variance: 0.25, smaller_samples: [1] }
# Genotypes are scaled, as the authors' program does by default.
factor: { scale: true }

# Only the settings that the paper states numbers for.
chains: 1
sweep: { T: [200, 100, 4] }
