# PCAngsd (Meisner et al. 2021): `pip install pcangsd`, then
#   snakemake --cores 16 linked --configfile config/pcangsd.yaml
# It writes one chi-square per component for the SNPs that it keeps. The score is their sum, and the
# p-value that of a chi-square with K degrees of freedom. K is that of its own MAP test, on thinned SNPs.
external:
  pcangsd:
    command: |
      K={K}
      if [ "$K" = auto ]; then
        pcangsd --plink {thinned} --selection --threads {threads} --out {tmp}/thinned
        K=$(awk '{print NF; exit}' {tmp}/thinned.selection)
        echo "K = $K"
      fi
      pcangsd --plink {prefix} --eig "$K" --selection --sites-save --threads {threads} --out {tmp}/run
      python - {tmp}/run "$K" {scores} <<'END'
      import sys
      import numpy as np
      from scipy.special import chdtrc
      run, K, scores = sys.argv[1:]
      kept = np.loadtxt(run + ".sites") == 1
      total = np.full(len(kept), np.nan)
      total[kept] = np.loadtxt(run + ".selection", ndmin=2).sum(axis=1)
      table = np.column_stack([total, chdtrc(int(K), total)])
      np.savetxt(scores, table, "%.8g", header="score pvalue", comments="")
      END
    auto_K: own
    threads: 1
    mem_mb: 1000
    runtime: 5
