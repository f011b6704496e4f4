# snakemake --profile workflow/profiles/slurm
# Each rule declares its threads, memory and run time. Add your site's names under default-resources:
#   slurm_account: my_account
#   slurm_partition: short
# Without an accounting database (no sacct), also set `slurm-status-command: squeue`.
executor: slurm
jobs: 200
# Short jobs of one rule share a submission, which runs them on up to this many cores.
cores: 16
group-components: { neutral: 32, forward: 32, sample: 100, scan: 80 }
latency-wait: 60
slurm-init-seconds-before-status-checks: 5
default-resources:
  mem_mb: 1000
  runtime: 10
