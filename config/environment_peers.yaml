# The two usual tests of association with the environment. They run on data sets that have one.
# In R: `install.packages(c("lfmm", "vegan"))`, then
#   snakemake --cores 16 test_bed --configfile config/test_bed.yaml config/environment_peers.yaml
# Both test common SNPs, with a missing call at its SNP's mean, and are scaled by their genomic
# inflation, as their tutorials advise. K comes from the scree plot, as in r_pcadapt.yaml.
external:
  # Caye et al. (2019), with the ridge penalty. Variables are tested one at a time, and joined by
  # Bonferroni's rule.
  lfmm2:
    command: Rscript workflow/peers/environment.R lfmm2 {prefix} {thinned} {environment} {scores}
    files: [workflow/peers/environment.R]
    mem_mb: 1500
  # Capblancq & Forester (2021): the Mahalanobis distance of a SNP's loadings, on the first two axes
  # or on all that are above their mean.
  rda:
    command: Rscript workflow/peers/environment.R rda {prefix} {thinned} {environment} {scores}
    files: [workflow/peers/environment.R]
    mem_mb: 1500
