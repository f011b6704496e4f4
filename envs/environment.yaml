# For conda users; no compiler is needed. From the checkout:
#   conda env create --file envs/environment.yaml
#   conda activate pcadapt
#   snakemake --cores 16
# The real BayeScan is `conda install bioconda::bayescan`.
name: pcadapt
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python=3.11
  - simupop>=1.1.17
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable ..
