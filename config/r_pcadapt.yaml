# The R package pcadapt (Privé et al. 2020) with its defaults: `install.packages("pcadapt")`, then
#   snakemake --cores 16 comparison --configfile config/r_pcadapt.yaml
external:
  r_pcadapt:
    command: |
      Rscript - {prefix} {K} {scores} <<'END'
      given <- commandArgs(trailingOnly = TRUE)
      bed <- pcadapt::read.pcadapt(paste0(given[1], ".bed"), type = "bed")
      fit <- pcadapt::pcadapt(bed, K = as.integer(given[2]))
      found <- data.frame(score = fit$stat, pvalue = fit$pvalues)
      write.table(found, given[3], quote = FALSE, row.names = FALSE)
      END
    auto_K: true
    mem_mb: 1000
