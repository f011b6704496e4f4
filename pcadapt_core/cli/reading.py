"""Reading the genotypes, and saying what was read."""

import argparse

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import say
from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.identify import may_have_populations
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.reading import read


def may_know_populations(arguments: argparse.Namespace) -> bool:
    """Whether a table gives them, or the format may. That can be told before the slow reading."""
    stated = getattr(arguments, "format", None)
    return "pops" in arguments or may_have_populations(arguments.input, stated)


def read_input(arguments: argparse.Namespace) -> SnpData:
    genotypes = read(arguments.input, **given(arguments, ReadOptions.described()))
    counts = {**genotypes.source.get("counts", {})}
    counts[f"{genotypes.unit}s_left_out"] = len(genotypes.source["removed_samples"])
    notes = "".join(f"; {n:,} {name.replace('_', ' ')}" for name, n in counts.items() if n)
    size = f"{genotypes.n_samples:,} {genotypes.unit}s x {genotypes.n_snps:,} records"
    size += "" if genotypes.has_calls or genotypes.unit == "pool" else f" of {genotypes.kind}"
    say(arguments, f"Read {size}, ploidy {genotypes.ploidy}{notes}.")
    for note in genotypes.source["notes"]:
        say(arguments, note)
    return genotypes
