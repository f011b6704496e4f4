"""Plans from small changes to the shipped config, and their jobs run without Snakemake."""

import json
from pathlib import Path

import yaml
from snakemake.utils import update_config

from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.pipeline.config import checked_config
from pcadapt_core.study.pipeline.forward import run_forward
from pcadapt_core.study.pipeline.neutral import run_neutral
from pcadapt_core.study.pipeline.on_disk import import_data
from pcadapt_core.study.pipeline.plan import Plan
from pcadapt_core.study.pipeline.sample import run_sample
from pcadapt_core.study.pipeline.scanning import run_scan

ROOT = Path(__file__).parents[2]
SCHEMA = ROOT / "workflow/schemas/config.schema.yaml"


def config(changes="{}"):
    merged = yaml.safe_load((ROOT / "config/config.yaml").read_text())
    update_config(merged, yaml.safe_load(changes))
    return checked_config(merged, SCHEMA)


def plan(changes="{}"):
    return Plan(config(changes))


def run_rows(planned, rows, folder):
    def make(stage, name):
        job = planned.jobs.stages[stage][name]
        spec, path = json.loads(json.dumps(job.spec)), folder / PATHS[stage].format(name)
        if not path.exists():
            inputs = [make(BEFORE[stage], source) for source in job.inputs]
            (path.parent if stage in ("neutral", "forward") else path).mkdir(
                parents=True, exist_ok=True
            )
            RUNNERS[stage](spec, inputs, path)
        return path

    for row in rows:
        make("scan", row["scan"])
    return Run(folder, rows)


BEFORE = {"scan": "sample", "sample": "forward", "forward": "neutral"}
PATHS = {
    "neutral": "neutral/{}.npy",
    "forward": "forward/{}.npz",
    "sample": "data/{}",
    "scan": "scans/{}",
}
RUNNERS = {
    "neutral": lambda spec, inputs, path: run_neutral(spec, path),
    "forward": run_forward,
    "sample": lambda spec, inputs, path: (
        run_sample(spec, inputs[0], path) if inputs else import_data(spec, path)
    ),
    "scan": lambda spec, inputs, path: run_scan(spec, inputs[0], 1, path),
}
