"""Wall time and peak memory of whole processes."""

import os
import platform
import re
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# A child's peak memory starts at that of its parent, so a small launcher stands between them.
_LAUNCHER = """import resource, subprocess, sys
code = subprocess.call(sys.argv[2:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=open(sys.argv[1], "w"))
sys.exit(code)"""


def processor() -> str:
    described = Path("/proc/cpuinfo")
    name = described.exists() and re.search(r"model name\s*: (.+)", described.read_text())
    return name[1] if name else platform.machine()


def with_report(command: list[Any]) -> list[Any]:
    return [word for word in command if word != "--no-report"]


@dataclass
class Bench:
    """The settings of a run, and the rows that it has measured."""

    work: Path
    threads: int
    repeats: int
    rows: list[dict[str, Any]] = field(default_factory=list)

    def time(self, case: str, program: str, command: list[Any], *, slow: bool = False) -> None:
        """Record the median of the repeats, or one run if `slow`."""
        self.in_turn(case, {program: command}, 1 if slow else self.repeats)

    def in_turn(self, case: str, commands: dict[str, list[Any]], rounds: int) -> None:
        """Let programs that are compared take turns, so that a machine's drift falls on all."""
        measured = [[self._once(one) for one in commands.values()] for _ in range(rounds)]
        for program, runs in zip(commands, zip(*measured, strict=True), strict=True):
            seconds, megabytes = sorted(runs)[rounds // 2]
            row = {"case": case, "program": program, "seconds": round(seconds, 2)}
            self.rows.append(row | {"megabytes": megabytes, "runs": rounds})
            print(*self.rows[-1].values(), sep="\t", flush=True)

    def on_a_new_machine(self, command: list[Any]) -> list[Any]:
        """Give each run empty caches, of compiled code and of fonts."""
        emptied = 'rm -rf "$0" && NUMBA_CACHE_DIR="$0" MPLCONFIGDIR="$0" exec "$@"'
        return ["sh", "-c", emptied, self.work / "caches", *command]

    def scan(self, path: Path, *options: object, threads: int | None = None) -> list[Any]:
        """Our command. It writes no report, as the peers write none."""
        command = [sys.executable, "-m", "pcadapt_core", "scan", path, "--out", self.work / "out"]
        return [*command, "--no-report", "--threads", threads or self.threads, *options]

    def find(self, path: Path, *options: object, threads: int | None = None) -> list[Any]:
        command = self.scan(path, *options, threads=threads)
        return ["find" if word == "scan" else word for word in command]

    def _once(self, command: list[Any]) -> tuple[float, int]:
        """A command that times only a part of itself prints `Seconds:` and the number."""
        shutil.rmtree(self.work / "out", ignore_errors=True)
        peak, began = self.work / "peak", time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, str(peak), *map(str, command)],
            capture_output=True,
            text=True,
            env=os.environ | {"OMP_NUM_THREADS": str(self.threads)},
            check=False,
        )
        seconds = time.perf_counter() - began
        if done.returncode:
            raise SystemExit(f"{command} failed:\n{done.stderr[-2000:]}")
        unit = 1 if sys.platform == "darwin" else 1024
        megabytes = round(int(peak.read_text()) * unit / 1e6)
        own = re.search(r"^Seconds: (.+)$", done.stdout, re.MULTILINE)
        return float(own[1]) if own else seconds, megabytes
