# The paper's human analysis. docs/human-data.md says where the files under data/ can be had.
#   snakemake --cores 16 datasets --configfile config/hgdp.yaml
datasets:
  hgdp:
    label: HGDP
    genotypes: data/hgdp/hgdp.bed
    read:
      pops: data/hgdp/samples.tsv
      contigs: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]
    scan: { K: 4 }
    annotate:
      top: 5000
      genes: data/annotation/ensembl_grch37_genes.gtf.gz
      gene_sets: data/annotation/GO_Biological_Process_2021.gmt
      gwas: data/annotation/gwascatalog_2012.txt.gz
