# R pcadapt on the pools and PCAngsd on the likelihoods of config/reads.yaml, with their defaults.
# config/r_pcadapt.yaml and config/pcangsd.yaml say how to install them. Both are given the K that
# the true calls support.
external:
  r_pcadapt_pools:
    command: |
      Rscript - {frequencies} {K} {scores} <<'END'
      given <- commandArgs(trailingOnly = TRUE)
      frequencies <- do.call(rbind, lapply(readLines(given[1]), function(x) scan(text = x, quiet = TRUE)))
      pools <- pcadapt::read.pcadapt(frequencies, type = "pool")
      fit <- pcadapt::pcadapt(pools, K = min(as.integer(given[2]), nrow(frequencies) - 1))
      found <- data.frame(score = fit$stat, pvalue = fit$pvalues)
      write.table(found, given[3], quote = FALSE, row.names = FALSE)
      END
    auto_K: true
    mem_mb: 1000
  pcangsd_likelihoods:
    command: |
      pcangsd --beagle {beagle} --eig {K} --selection --sites-save --threads {threads} --out {tmp}/run
      python - {tmp}/run {K} {scores} <<'END'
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
    auto_K: true
    threads: 1
    mem_mb: 1000
