# Other people's simulations. `find` and `learned` were developed on these eleven sets, so their
# results here are no independent check.
#   snakemake --cores 16 outside --configfile config/outside.yaml
#
# None is in this repository. Convert each to a folder with `data.{bed,bim,fam}`, `pops.tsv` (id,
# population) and `truth.tsv` (id, selected), and name the folder that holds them all as `folder`.
variants:
  find_unlabelled: { method: find, labels: false }
  learned_unlabelled: { method: learned, labels: false }

studies:
  outside:
    methods:
      [find, find_env, find_unlabelled, learned, learned_unlabelled, stabilized, factor, mahalanobis, fst,
       f_model]
    auto_K: true
    note: These data guided the development of find and learned
    folder: ../shared/truth
    cases:
      # Lotterhos & Whitlock (2015), doi:10.5061/dryad.mh67v: islands, isolation by distance, and
      # expansions from one and from two refuges. In github.com/DrK-Lo/TTT_LotterhosWhitlockData,
      # forester_simfiles/<IM, IBD, 1R or 2R>_P90_1351142970_988_*_NumInd=20.lfmm.zip, with
      # consecutive haploids paired. Selected means s_high > 0 in the forester_results of
      # github.com/TestTheTests/TTT_LotterhosWhitlockData.
      lw2015_IM:
        genotypes: lw2015_IM_P90_e988/data.bed
        read: { pops: lw2015_IM_P90_e988/pops.tsv }
        truth: lw2015_IM_P90_e988/truth.tsv
        environment: lw2015_IM_P90_e988/environment.tsv
      lw2015_IBD:
        genotypes: lw2015_IBD_P90_e988/data.bed
        read: { pops: lw2015_IBD_P90_e988/pops.tsv }
        truth: lw2015_IBD_P90_e988/truth.tsv
        environment: lw2015_IBD_P90_e988/environment.tsv
      lw2015_1R:
        genotypes: lw2015_1R_P90_e988/data.bed
        read: { pops: lw2015_1R_P90_e988/pops.tsv }
        truth: lw2015_1R_P90_e988/truth.tsv
        environment: lw2015_1R_P90_e988/environment.tsv
      lw2015_2R:
        genotypes: lw2015_2R_P90_e988/data.bed
        read: { pops: lw2015_2R_P90_e988/pops.tsv }
        truth: lw2015_2R_P90_e988/truth.tsv
        environment: lw2015_2R_P90_e988/environment.tsv
      # K. Luu's simulations, on which R pcadapt was developed: github.com/keurcien/simulations,
      # divergence_model/div3pops_Eur_<100 or 175>, divergence_model_hyb/div3pops_Eur_100.0.5 and
      # island_model/dems_3_neu_10_out_049734693877551_n150_p1000. The .gt files list the selected SNPs.
      luu_div_t100:
        genotypes: luu_div_t100/data.bed
        read: { pops: luu_div_t100/pops.tsv }
        truth: luu_div_t100/truth.tsv
      luu_div_t175:
        genotypes: luu_div_t175/data.bed
        read: { pops: luu_div_t175/pops.tsv }
        truth: luu_div_t175/truth.tsv
      luu_div_admix0.5:
        genotypes: luu_div_admix0.5/data.bed
        read: { pops: luu_div_admix0.5/pops.tsv }
        truth: luu_div_admix0.5/truth.tsv
      luu_island_m049:
        genotypes: luu_island_m049/data.bed
        read: { pops: luu_island_m049/pops.tsv }
        truth: luu_island_m049/truth.tsv
      # Capblancq et al. (2018), simulation 1: doi:10.5061/dryad.1s7v5. Three polygenic traits in 64
      # demes; loci 1, 11, ..., 291 are causal.
      capblancq2018_sim1:
        genotypes: capblancq2018_sim1/data.bed
        read: { pops: capblancq2018_sim1/pops.tsv }
        truth: capblancq2018_sim1/truth.tsv
        environment: capblancq2018_sim1/environment.tsv
      # Example/Data4pops_2 of the paper's program, github.com/duforetn/PCAdapt: four populations of
      # 100 in file order, and no selection.
      duforet_null4pops:
        genotypes: duforet_null4pops/data.bed
        read: { pops: duforet_null4pops/pops.tsv }
        truth: duforet_null4pops/truth.tsv
      # K. Lotterhos's linked genome for the SSMPG 2017 challenge: data/sim1a.rda in
      # github.com/whitlock/OutFLANK, and sim_files/OutputMuts_Detail.txt in
      # github.com/bcm-uga/SSMPG2017. The 12 sites that the organisers count are causal, and a call
      # must lie within a fortieth of a linkage group of one.
      ssmpg_sim1a:
        genotypes: ssmpg_sim1a/data.bed
        read: { pops: ssmpg_sim1a/pops.tsv }
        truth: ssmpg_sim1a/truth.tsv
        environment: ssmpg_sim1a/environment.tsv
        truth_column: counted
        near: 1000
