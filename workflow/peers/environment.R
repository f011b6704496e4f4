# Runs LFMM2 or RDA for config/environment_peers.yaml.
# Arguments: lfmm2 or rda, the PLINK file set, its thinned copy, the environment, the file to write.
given <- commandArgs(trailingOnly = TRUE)
environment <- scale(as.matrix(read.delim(given[4], quote = "")[-1]))

read_dosages <- function(prefix, n) {
  path <- paste0(prefix, ".bed")
  bytes <- readBin(path, "integer", file.size(path), size = 1, signed = FALSE)[-(1:3)]
  codes <- rbind(bytes %% 4L, bytes %/% 4L %% 4L, bytes %/% 16L %% 4L, bytes %/% 64L)
  dosages <- matrix(c(2, NA, 1, 0)[codes + 1], 4 * ceiling(n / 4))[seq_len(n), ]
  means <- colMeans(dosages, na.rm = TRUE)
  dosages[is.na(dosages)] <- means[col(dosages)[is.na(dosages)]]
  dosages
}

by_scree_plot <- function(dosages) {
  values <- eigen(tcrossprod(scale(dosages)), symmetric = TRUE, only.values = TRUE)$values
  scree <- head(values, min(20, nrow(dosages) - 2))
  last <- data.frame(k = seq_along(scree), scree)[-seq_len(length(scree) %/% 2), ]
  line <- predict(lm(scree ~ k, last), data.frame(k = seq_along(scree)))
  max(1, sum(cumprod(scree > 1.1 * line)))
}

lfmm2 <- function(dosages) {
  K <- by_scree_plot(read_dosages(given[3], nrow(dosages)))
  message("K = ", K)
  one_at_a_time <- apply(environment, 2, function(variable) {
    fit <- lfmm::lfmm_ridge(Y = dosages, X = cbind(variable), K = K)
    lfmm::lfmm_test(Y = dosages, X = cbind(variable), lfmm = fit, calibrate = "gif")$calibrated.pvalue
  })
  best <- apply(one_at_a_time, 1, min)
  list(score = -log10(pmax(best, 1e-300)), pvalue = pmin(1, ncol(environment) * best))
}

rda <- function(dosages) {
  fit <- vegan::rda(dosages, environment, scale = TRUE)$CCA
  axes <- min(length(fit$eig), max(2, sum(fit$eig >= mean(fit$eig))))
  message("axes = ", axes)
  loadings <- fit$v[, seq_len(axes), drop = FALSE]
  distance <- loadings[, 1]^2
  if (axes > 1) {
    robust <- MASS::cov.rob(loadings, method = "mcd")
    distance <- mahalanobis(loadings, robust$center, robust$cov)
  }
  distance <- distance / median(distance) * qchisq(0.5, axes)
  list(score = distance, pvalue = pchisq(distance, axes, lower.tail = FALSE))
}

set.seed(1)
dosages <- read_dosages(given[2], nrow(environment))
is_common <- which(abs(colMeans(dosages) - 1) <= 0.9 & apply(dosages, 2, var) > 0)
found <- data.frame(score = rep(NA, ncol(dosages)), pvalue = NA)
found[is_common, ] <- match.fun(given[1])(dosages[, is_common])
write.table(found, given[5], quote = FALSE, row.names = FALSE)
