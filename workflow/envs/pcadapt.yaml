# What `snakemake --sdm conda` deploys. The script beside it then adds the library and its pins.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - simupop>=1.1.17
  - pip
