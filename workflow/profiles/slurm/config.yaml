# snakemake --profile workflow/profiles/slurm
# Each rule declares its threads, memory and run time. Add your site's names under default-resources:
#   slurm_account: my_account
#   slurm_partition: short
# Without an accounting database (no sacct), also set `slurm-status-command: squeue`.
executor: slurm
jobs: 200
latency-wait: 60
slurm-init-seconds-before-status-checks: 5
default-resources:
  mem_mb: 1000
  runtime: 10
