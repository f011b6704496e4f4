"""Short jobs that start from a process in which the libraries are already loaded.

Loading them, and the compiled kernels, takes longer than most scans of a simulation. So a local run
keeps one `server` process that has done so. Snakemake starts each script with `client` in place of
Python; the server forks, and the copy runs that script. Jobs still share no state.
"""

import atexit
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

from snakemake import benchmark

# The server forks, so it must have no threads. Scans bring their own, and keep BLAS to one anyway.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_server(python: str) -> str:
    """Start a server that ends with this process. Return the shell words that replace `python`."""
    folder = tempfile.mkdtemp(prefix="pcadapt-")  # Only its owner can reach the socket in it.
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    address = str(Path(folder, "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError as error:
            print(f"Each job will load the libraries itself: {error}", file=sys.stderr)
            return python
        listener.listen(socket.SOMAXCONN)
        # Without -P, a copy of the package in the working directory would be run in place of this.
        server = subprocess.Popen(
            f"exec {python} -P -m {__name__}.server {listener.fileno()}",
            shell=True,
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | _ONE_THREAD,
        )
    atexit.register(server.terminate)
    # Snakemake would measure each idle client twice a second, which costs a twentieth of a core.
    benchmark.BENCHMARK_INTERVAL_SHORT = benchmark.BENCHMARK_INTERVAL
    client = Path(__file__).with_name("client.py")
    return f"{python} -I -S {shlex.join([str(client), address])}"
