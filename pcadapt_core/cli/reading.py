"""Reading the genotypes, and saying what was read."""

import argparse
from functools import partial
from pathlib import Path

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import say
from pcadapt_core.data import FIT_SNPS
from pcadapt_core.data.disk.files import InMemory, Scratch
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.formats.identify import may_have_populations
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.reading import read_input
from pcadapt_core.model.options import ScanOptions, StreamOptions


def may_know_populations(arguments: argparse.Namespace) -> bool:
    """Whether a table gives them, or the format may. That can be told before the slow reading."""
    stated = getattr(arguments, "format", None)
    return "pops" in arguments or may_have_populations(arguments.input, stated)


def read_genotypes(arguments: argparse.Namespace, settings: ScanOptions) -> SnpData:
    """For a method that streams, the calls stay on disk if their format allows."""
    options = given(arguments, ReadOptions.described())
    if isinstance(settings, StreamOptions):
        store = partial(Scratch.for_result, Path(arguments.out))
        genotypes = read_input(arguments.input, options, store, settings.threads)
        if genotypes.has_calls and settings.fit_snps > FIT_SNPS:
            fitted = (
                genotypes.n_samples,
                min(genotypes.n_snps, settings.fit_snps),
                genotypes.ploidy,
            )
            require_memory(*fitted, ReadOptions.checked(options).memory_gb)
    else:
        genotypes = read_input(arguments.input, options, InMemory, settings.threads)
    counts = {**genotypes.source.get("counts", {})}
    counts[f"{genotypes.unit}s_left_out"] = len(genotypes.source["removed_samples"])
    notes = "".join(f"; {n:,} {name.replace('_', ' ')}" for name, n in counts.items() if n)
    size = f"{genotypes.n_samples:,} {genotypes.unit}s x {genotypes.n_snps:,} records"
    size += "" if genotypes.has_calls or genotypes.unit == "pool" else f" of {genotypes.kind}"
    say(arguments, f"Read {size}, ploidy {genotypes.ploidy}{notes}.")
    for note in genotypes.source["notes"]:
        say(arguments, note)
    return genotypes
