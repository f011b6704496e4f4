"""What the Snakemake workflow runs: its checked config, its plan of jobs, and the jobs."""
