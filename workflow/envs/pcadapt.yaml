# What `snakemake --sdm conda` deploys. The script beside it adds simuPOP, the pins and the library.
channels: [conda-forge]
dependencies: [python=3.11, pip, c-compiler, cxx-compiler, zlib]
