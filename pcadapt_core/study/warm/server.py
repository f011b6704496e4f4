"""`server LISTENER`: load the libraries, then fork for each client until standard input ends."""

import contextlib
import gc
import importlib
import json
import os
import resource
import runpy
import select
import signal
import socket
import sys
import threading
import traceback

import numpy as np
import psutil

from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.methods import METHODS
from pcadapt_core.results.scanning import scan

_JOBS = ("neutral", "forward", "sample", "scanning")
_MB_PER_UNIT = 1e-6 if sys.platform == "darwin" else 1.024e-3
# What the lines that Snakemake puts before each script import, in its versions so far.
_PREAMBLE = ("snakemake.logging", "snakemake.iocontainers", "snakemake.script")


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _load()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Nobody waits for the copies.
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                try:
                    listener.close()
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    connection.sendall(bytes([_run(connection)]))
                finally:
                    os._exit(0)


def _load() -> None:
    for name in _JOBS:
        importlib.import_module(f"pcadapt_core.study.pipeline.{name}")
    for name in _PREAMBLE:
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    for method in METHODS.values():
        method.scoring()
    # A small scan of two populations loads the compiled kernels.
    rng = np.random.default_rng(0)
    frequencies = np.repeat(rng.uniform(0.2, 0.8, (2, 200)), 20, axis=0)
    scan(Genotypes.from_dosages(rng.binomial(2, frequencies)), threads=1)
    gc.freeze()  # Searching the libraries for garbage would copy their pages.


def _run(connection: socket.socket) -> int:
    """Run a client's script with its output, folder and environment. Return the exit status."""
    streams = socket.recv_fds(connection, 1, 2)[1]
    request = json.loads(connection.makefile().readline())
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for stream, number in zip(streams, (1, 2), strict=True):
        os.dup2(stream, number)
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    threading.Thread(target=_end_with_client, args=(connection,), daemon=True).start()
    try:
        runpy.run_path(request["script"], run_name="__main__")
    except SystemExit as end:
        return 1 if end.code else 0
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        print(_usage(), file=sys.stderr, flush=True)
    return 0


def _usage() -> str:
    """Snakemake's benchmark sees only the client, so the job's log says what it really used."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _MB_PER_UNIT
    seconds = sum(os.times()[:4])
    return f"The job used {seconds:.2f} s of CPU, and at most {peak:.0f} MB."


def _end_with_client(connection: socket.socket) -> None:
    """Snakemake stops a job by stopping its client."""
    with contextlib.suppress(OSError, psutil.Error):
        connection.recv(1)
        for child in psutil.Process().children(recursive=True):
            child.terminate()
    os._exit(1)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
