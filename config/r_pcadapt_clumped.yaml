# R pcadapt with its clumping for linked SNPs: `install.packages("pcadapt")`, then
#   snakemake --cores 16 linked --configfile config/r_pcadapt_clumped.yaml
# Its manual reads K from the scree plot of thinned SNPs, by Cattell's rule. Here a line is fitted to
# the last ten of 20 eigenvalues, and the leading ones that stand a tenth above it are kept.
external:
  r_pcadapt_clumped:
    command: |
      Rscript - {prefix} {K} {scores} {thinned} <<'END'
      given <- commandArgs(trailingOnly = TRUE)
      K <- given[2]
      if (K == "auto") {
        thinned <- pcadapt::read.pcadapt(paste0(given[4], ".bed"), type = "bed")
        scree <- pcadapt::pcadapt(thinned, K = min(20, attr(thinned, "n") - 2), pca.only = TRUE)$d^2
        last <- data.frame(k = seq_along(scree), scree)[-seq_len(length(scree) %/% 2), ]
        line <- predict(lm(scree ~ k, last), data.frame(k = seq_along(scree)))
        K <- max(1, sum(cumprod(scree > 1.1 * line)))
        message("K = ", K)
      }
      bed <- pcadapt::read.pcadapt(paste0(given[1], ".bed"), type = "bed")
      clumping <- list(size = 200, thr = 0.1)
      fit <- pcadapt::pcadapt(bed, K = as.integer(K), LD.clumping = clumping)
      found <- data.frame(score = fit$stat, pvalue = fit$pvalues)
      write.table(found, given[3], quote = FALSE, row.names = FALSE)
      END
    auto_K: own
    mem_mb: 1000
