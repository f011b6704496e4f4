"""Snakemake in a process of its own, forked from one that has done its imports already."""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(["snakemake.cli", "snakemake.persistence", "jsonschema"])


def run_snakemake(folder, *arguments):
    """Return the exit code, and all that it printed."""
    with tempfile.NamedTemporaryFile() as log:
        process = _PROCESSES.Process(target=_main, args=(folder, arguments, log.name))
        process.start()
        process.join()
        return process.exitcode, Path(log.name).read_text()


def _main(folder, arguments, log):
    from snakemake.cli import main

    output = os.open(log, os.O_WRONLY)
    for stream in (1, 2):
        os.dup2(output, stream)
    os.chdir(folder)
    sys.argv = ["snakemake", *map(str, arguments)]
    main()
