# For conda users: Python and a compiler, without root. From the checkout:
#   conda env create --file envs/environment.yaml
#   conda activate pcadapt
#   bash envs/install.sh
#   snakemake --cores 16
# install.sh compiles simuPOP: conda-forge's is for Python 3.10, and Snakemake 9 needs 3.11.
name: pcadapt
channels: [conda-forge]
dependencies: [python=3.11, pip, c-compiler, cxx-compiler, zlib]
