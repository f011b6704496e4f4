# R pcadapt with its clumping for linked SNPs: `install.packages("pcadapt")`, then
#   snakemake --cores 16 linked --configfile config/r_pcadapt_clumped.yaml
external:
  r_pcadapt_clumped:
    command: |
      Rscript - {prefix} {K} {scores} <<'END'
      given <- commandArgs(trailingOnly = TRUE)
      bed <- pcadapt::read.pcadapt(paste0(given[1], ".bed"), type = "bed")
      clumping <- list(size = 200, thr = 0.1)
      fit <- pcadapt::pcadapt(bed, K = as.integer(given[2]), LD.clumping = clumping)
      found <- data.frame(score = fit$stat, pvalue = fit$pvalues)
      write.table(found, given[3], quote = FALSE, row.names = FALSE)
      END
    auto_K: true
    mem_mb: 1000
