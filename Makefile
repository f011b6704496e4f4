PYTHON ?= python3
CORES ?= 16
READY := .venv/.ready
# The Makefile never spells the checkout's own path, which may hold spaces.
RUN := . .venv/bin/activate &&

.PHONY: figures test lint setup publish

figures: $(READY)
	$(RUN) snakemake --cores $(CORES)

test: lint
	$(RUN) pytest

lint: $(READY)
	$(RUN) ruff check . && ruff format --check . && mypy && snakefmt --check Snakefile workflow

setup: $(READY)

# Refresh the committed copy of the paper run and its studies.
publish: $(READY)
	$(RUN) snakemake --cores $(CORES) paper comparison choices
	mkdir -p results/published
	cp results/paper/figures/*.png results/paper/tables/*.tsv results/published/
	for study in comparison choices; do \
		cp results/paper/studies/$$study/summary.tsv results/published/$$study.tsv && \
		cp results/paper/studies/$$study/figure.png results/published/$$study.png; done

$(READY): envs/setup.sh envs/requirements.txt envs/simupop_baop.cmake pyproject.toml
	PYTHON="$(PYTHON)" bash envs/setup.sh
	touch $@
