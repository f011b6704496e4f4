# 1000 Genomes exome SNPs, and a stand-in for the HGDP drawn from its populations' allele counts.
# docs/human-data.md says where the files under data/ can be had.
#   snakemake --cores 16 datasets --configfile config/public_data.yaml
datasets:
  kg_exome:
    label: 1000 Genomes exome SNPs
    genotypes: data/kg_exome/kg_exome.bed
    read: { pops: data/kg_exome/samples.tsv }
    scan: { K: 4 }
    annotate:
      <<: &annotation
        genes: data/annotation/ensembl_grch37_genes.gtf.gz
        gene_sets: data/annotation/GO_Biological_Process_2021.gmt
        gwas: data/annotation/gwascatalog_2012.txt.gz
      top: 200
  hgdp_stand_in:
    label: HGDP stand-in
    stand_in:
      counts: data/hgdp_popcounts/counts.npz
      snps: data/hgdp_popcounts/snps.tsv.gz
      sites: data/hgdp_popcounts/hgdp_coordinates.tsv
      # The two files name some populations differently. These pairs are model-labelled.
      aliases:
        Bantu_Kenya: BantuKenya
        Bergamo_Italy: Italian
        Biaka_CentralAfricaRepublic: BiakaPygmy
        Bougainville_Bougainville: Melanesian
        Han_China: Han (pooled)
        Mayan_Mexico: Maya
        Mbuti_DemocraticRepublicOfCongo: MbutiPygmy
        Mongolian_China: Mongola
        Northern_Han_China: Han (pooled)
    scan: { K: 4 }
    annotate:
      <<: *annotation
      top: 5000
