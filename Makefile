PYTHON ?= python3
CORES ?= 16
READY := .venv/.ready
# The Makefile never spells the checkout's own path, which may hold spaces.
RUN := . .venv/bin/activate &&
# A file's tests share their fixtures, and so one process. The slow files start first.
PYTEST := OPENBLAS_NUM_THREADS=1 pytest -n auto --maxprocesses 8 --dist loadfile --no-loadscope-reorder

.PHONY: figures test pytest quick lint setup publish manual

figures: $(READY)
	$(RUN) snakemake --cores $(CORES)

test: $(READY)
	$(MAKE) --no-print-directory --jobs 3 lint manual pytest

pytest: $(READY)
	$(RUN) $(PYTEST)

quick: $(READY)
	$(RUN) ruff check . && $(PYTEST) -m "not slow"

lint: $(READY)
	$(RUN) ruff check . && ruff format --check . && mypy && snakefmt --check Snakefile workflow

manual: $(READY)
	$(RUN) mkdocs build --strict

setup: $(READY)

# Refresh the committed copy of the paper run and its studies. It needs the peers' programs and
# the data of config/outside.yaml and config/real.yaml.
PEERS := config/r_pcadapt_clumped.yaml config/pcangsd.yaml config/environment_peers.yaml
STUDIES := results/paper/studies
publish: $(READY)
	$(RUN) snakemake --cores $(CORES) paper comparison choices grid
	$(RUN) snakemake --cores $(CORES) linked --configfile $(PEERS) config/outflank.yaml
	$(RUN) snakemake --cores $(CORES) outside \
		--configfile config/outside.yaml config/r_pcadapt.yaml $(PEERS) config/outflank.yaml
	$(RUN) snakemake --cores $(CORES) test_bed --configfile config/test_bed.yaml config/fst_windows.yaml $(PEERS)
	$(RUN) snakemake --cores $(CORES) decoys --configfile config/test_bed.yaml config/environment_peers.yaml
	$(RUN) snakemake --cores $(CORES) known_loci landscapes --configfile config/real.yaml config/fst_windows.yaml $(PEERS)
	$(RUN) snakemake --cores $(CORES) design --configfile config/design.yaml
	$(RUN) snakemake --cores $(CORES) reads --configfile config/reads.yaml config/reads_peers.yaml
	$(RUN) snakemake --cores $(CORES) figure_3 figure_S1 results/paper/tables/fdr.tsv \
		results/paper/studies/bayescan/figure.png results/paper/studies/bayescan_chains/figure.png \
		--configfile config/bayescan.yaml
	$(RUN) snakemake --cores $(CORES) results/best_fit/tables/paper_comparison.tsv --configfile config/best_fit.yaml
	$(RUN) snakemake --cores $(CORES) results/paper/studies/streaming/figure.png --configfile config/streaming.yaml
	mkdir -p results/published
	cp results/paper/figures/*.png results/paper/tables/*.tsv results/published/
	cp results/best_fit/tables/paper_comparison.tsv results/published/best_fit_comparison.tsv
	for study in comparison linked outside test_bed landscapes reads bayescan bayescan_chains choices grid streaming; do \
		cp $(STUDIES)/$$study/summary.tsv results/published/$$study.tsv && \
		cp $(STUDIES)/$$study/figure.png results/published/$$study.png; done
	cp $(STUDIES)/decoys/summary.tsv results/published/decoys.tsv
	cp $(STUDIES)/design/summary.tsv results/published/design.tsv
	cp $(STUDIES)/design/curves.png results/published/design.png
	cp $(STUDIES)/known_loci/loci.tsv results/published/known_loci.tsv
	cp $(STUDIES)/known_loci/loci.png results/published/known_loci.png

$(READY): envs/setup.sh envs/install.sh envs/requirements.txt envs/simupop_baop.cmake pyproject.toml
	PYTHON="$(PYTHON)" bash envs/setup.sh
	touch $@
