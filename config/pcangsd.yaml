# An outside scan, added from the config alone: `pip install pcangsd`, then
#   snakemake --cores 16 --configfile config/quick.yaml config/pcangsd.yaml
# PCAngsd writes one chi-square per component for the SNPs that it keeps; the score is their sum.
external:
  pcangsd:
    command: |
      pcangsd --plink {prefix} --eig {K} --selection --sites-save --threads {threads} --out {tmp}/run
      paste {tmp}/run.sites {prefix}.bim | awk '$1 == 1 {print $3}' > {tmp}/ids
      awk '{sum = 0; for (i = 1; i <= NF; i++) sum += $i; print sum}' {tmp}/run.selection |
        paste {tmp}/ids - > {scores}
    threads: 1
    mem_mb: 1000
    runtime: 5
