PYTHON ?= python3
CORES ?= 16
READY := .venv/.ready
# The Makefile never spells the checkout's own path, which may hold spaces.
RUN := . .venv/bin/activate &&

.PHONY: figures test lint setup

figures: $(READY)
	$(RUN) snakemake --cores $(CORES)

test: lint
	$(RUN) pytest

lint: $(READY)
	$(RUN) ruff check . && ruff format --check . && mypy && snakefmt --check Snakefile workflow

setup: $(READY)

$(READY): envs/setup.sh envs/requirements.txt envs/simupop_baop.cmake pyproject.toml
	PYTHON="$(PYTHON)" bash envs/setup.sh
	touch $@
