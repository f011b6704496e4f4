# Snakemake reads this on every run, through the link `profiles` beside the Snakefile.
scheduler: greedy # The default solves an integer program between jobs, which takes longer than they do.
rerun-incomplete: true # Redo what a killed run left half written.
show-failed-logs: true
