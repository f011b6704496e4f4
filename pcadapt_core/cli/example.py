"""`pcadapt example`."""

import argparse
import shlex
from pathlib import Path

from pcadapt_core.cli.messages import say
from pcadapt_core.common.messages import in_words
from pcadapt_core.example.files import write_example


def run(arguments: argparse.Namespace) -> None:
    out = Path(arguments.out)
    names = write_example(out, arguments.seed)
    say(arguments, f"Wrote {in_words(names)} to {out}. The data are simulated. Next, try:")
    files = [out / "genotypes.vcf.gz", "--pops", out / "samples.tsv", "--genes", out / "genes.gtf"]
    say(arguments, shlex.join(["pcadapt", "find", *map(str, files), "--out", "found"]))
