# OutFLANK (Whitlock & Lotterhos 2015): `remotes::install_github("whitlock/OutFLANK")`, then
#   snakemake --cores 16 linked --configfile config/outflank.yaml
# As its manual advises, the neutral law is fitted on thinned SNPs (here at most 10,000, evenly
# spaced), and all SNPs with a heterozygosity of 0.1 or more are tested against it. Where OutFLANK
# gives up on the fit, SNPs are ranked but none is called.
external:
  outflank:
    command: |
      Rscript - {prefix} {samples} {scores} <<'END'
      suppressMessages(library(OutFLANK))
      given <- commandArgs(trailingOnly = TRUE)
      population <- read.delim(given[2], quote = "")$population
      path <- paste0(given[1], ".bed")
      bytes <- readBin(path, "integer", file.size(path), size = 1, signed = FALSE)[-(1:3)]
      codes <- rbind(bytes %% 4L, bytes %/% 4L %% 4L, bytes %/% 16L %% 4L, bytes %/% 64L)
      codes <- matrix(codes, 4 * ceiling(length(population) / 4))[seq_along(population), ]
      counts <- sapply(c(0L, 2L, 3L), function(code) rowsum(+(codes == code), population), simplify = "array")
      columns <- c("He", "FST", "T1", "T2", "FSTNoCorr", "T1NoCorr", "T2NoCorr", "meanAlleleFreq")
      fst <- t(apply(counts, 2, function(snp) {
        snp <- snp[rowSums(snp) > 0, , drop = FALSE]
        values <- if (nrow(snp) > 1) unlist(WC_FST_Diploids_2Alleles(snp))
        if (length(values) == length(columns)) values[columns] else rep(NA, length(columns))
      }))
      fst <- setNames(data.frame(seq_len(nrow(fst)), fst), c("LocusName", columns))
      thinned <- fst[seq(1, nrow(fst), by = ceiling(nrow(fst) / 10000)), ]
      law <- OutFLANK(thinned, NumberOfSamples = nrow(counts), qthreshold = 0.1)
      found <- data.frame(score = ifelse(fst$He >= 0.1, fst$FSTNoCorr, NA), qvalue = NA)
      if (is.list(law)) {
        tested <- pOutlierFinderChiSqNoCorr(fst, law$FSTNoCorrbar, law$dfInferred, qthreshold = 0.1)
        found$qvalue[tested$LocusName] <- tested$qvalues
      }
      write.table(found, given[3], quote = FALSE, row.names = FALSE)
      END
    mem_mb: 1500
