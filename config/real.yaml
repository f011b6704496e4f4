# Real data with known loci, and three simulations of landscapes by others. All of them guided the
# development of `find`, so its results here are no independent check.
#   snakemake --cores 16 known_loci landscapes --configfile config/real.yaml config/fst_windows.yaml
#
# None is in this repository. Convert each to a folder with `data.{bed,bim,fam}`, `pops.tsv` (id,
# population) and its other tables, and name the folder that holds them all as `folder`. Each is in
# the repository on github.com that is named. The limits of the known loci, which are given in Mb, are
# model-labelled, from the papers as remembered.
studies:
  known_loci:
    methods: [find, fst]
    auto_K: true
    note: These data guided the development of find
    folder: ../shared/real
    cases:
      # Thompson et al. (2020): eriqande/thompson-et-al-2020-chinook-salmon-migration-timing,
      # full-depth-phased-reannotated.vcf.gz, the Feather River's two runs. GREB1L: 12.05 to 12.4.
      chinook_feather:
        genotypes: chinook_feather/data.bed
        read: { pops: chinook_feather/pops.tsv }
        known: chinook_feather/known.tsv
      # Martin et al. (2019): simonhmartin/twisst, heliconius92.chr18.500001-1500000.phased.vcf.gz,
      # amaryllis and malleti. optix: 1 to 1.25.
      heliconius_melpomene:
        genotypes: heliconius_melpomene/data.bed
        read: { pops: heliconius_melpomene/pops.tsv }
        known: heliconius_melpomene/known.tsv
      # Kijas et al. (2012): Pinjontall94/Farm-Animals-Graded-Assessment3, Dataset.bed, Scottish Texel
      # and Finnsheep. MSTN: 116 to 120 on chromosome 2.
      sheep_texel_finn:
        genotypes: sheep_texel_finn/data.bed
        read: { pops: sheep_texel_finn/pops.tsv }
        known: sheep_texel_finn/known.tsv
      # Ravinet et al. (2018): speciationgenomics/data, house_chr8.vcf.gz and bac_chr8.vcf.gz.
      # COL11A1: 18.95 to 19.35.
      sparrow:
        genotypes: sparrow/data.bed
        read: { pops: sparrow/pops.tsv }
        known: sparrow/known.tsv
      # 1000 Genomes (2015), the first 60 of each population: cran/Ravages, LCT.haplotypes.rda, joined
      # to clivehoggart/BridgePRS, 1000G_sample. LCT: 136.4 to 136.71 on chromosome 2.
      kg_lct_world:
        genotypes: kg_lct_world/data.bed
        read: { pops: kg_lct_world/pops.tsv }
        known: kg_lct_world/known.tsv
      # Therkildsen et al. (2019): nt246/physalia-lcwgs, MME_ANGSD_PCA_subsampled.beagle.gz, as the
      # likeliest genotypes and as likelihoods. An inversion: 3.56 to 4.56 on chromosome 24.
      silverside:
        genotypes: silverside/data.bed
        read: { pops: silverside/pops.tsv }
        known: silverside/known.tsv
      silverside_likelihoods:
        genotypes: silverside/data.beagle.gz
        kind: likelihoods
        read: { pops: silverside/pops.tsv }
        known: silverside/known.tsv
      # Zhao et al. (2011): malachycampbell/VTGWAS2019, Rice44k.zip. No locus is listed.
      rice_all:
        genotypes: rice_all/data.bed
        read: { pops: rice_all/pops.tsv }
        known: rice_all/known.tsv
      # Pinsky et al. (2021): pinskylab/codPolyEvol, Can40Loci_afreqs, as BayPass's counts.
      # An inversion: 9.1 to 26.2 on LG01.
      cod_counts:
        genotypes: cod_counts/counts.baypass
        kind: pools
        read: { sample_ids: cod_counts/pools.txt, snp_table: cod_counts/snps.tsv }
        known: cod_counts/known.tsv
      # Stern et al. (2022): TheDBStern/Baltic_Lab_Wild, every second SNP of wild.snps_freq.gz. The size
      # of the pools is assumed. No locus is listed.
      copepod_pools:
        genotypes: copepod_pools/counts.baypass
        kind: pools
        read:
          { sample_ids: copepod_pools/pools.txt, snp_table: copepod_pools/snps.tsv, pool_size: 100 }
        known: copepod_pools/known.tsv

  landscapes:
    methods: [find, find_env, fst]
    auto_K: true
    note: These data guided the development of find
    folder: ../shared/truth
    cases:
      # C. Gain's Osuah tree: bcm-uga/SSMPG2022, with the QTL tables of bcm-uga/SSMPG2025, which are
      # inferred to be of the same simulation. The populations are 36 squares of the habitat.
      gain2022_osuah:
        genotypes: gain2022_osuah/data.bed
        read: { pops: gain2022_osuah/pops.tsv }
        truth: gain2022_osuah/truth.tsv
        environment: gain2022_osuah/environment.tsv
      # Booker et al. (2024): TBooker/WZA, simulationDataVignette, with the common SNPs' counts dealt to
      # 20 individuals a deme. Every SNP of an adaptive gene counts as selected.
      booker2024_wza:
        genotypes: booker2024_wza/data.bed
        read: { pops: booker2024_wza/pops.tsv }
        truth: booker2024_wza/truth.tsv
        environment: booker2024_wza/environment.tsv
      # Lotterhos (2023): MarineOmics/marineomics.github.io, POP_05_RDAtraitPredictionTutorial. The
      # populations are 49 squares.
      lotterhos2023_multivariate:
        genotypes: lotterhos2023_multivariate/data.bed
        read: { pops: lotterhos2023_multivariate/pops.tsv }
        truth: lotterhos2023_multivariate/truth.tsv
        environment: lotterhos2023_multivariate/environment.tsv
