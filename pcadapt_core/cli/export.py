"""`pcadapt export`."""

import argparse
from pathlib import Path

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import say, warn
from pcadapt_core.cli.reading import may_know_populations, read_genotypes
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.filtering import filter_snps
from pcadapt_core.model.options import ScanOptions
from pcadapt_core.results.folder import check_destination
from pcadapt_core.results.lists import export_bayescan


def run(arguments: argparse.Namespace) -> None:
    settings = ScanOptions.checked(given(arguments, ["min_maf"]))
    if not may_know_populations(arguments):
        raise InputError("BayeScan's format needs each individual's population; give --pops")
    check_destination(Path(arguments.out), for_export=True)
    genotypes = filter_snps(read_genotypes(arguments, settings), settings.min_maf)
    export_bayescan(genotypes, Path(arguments.out))
    warn(genotypes.source["warnings"])
    say(arguments, f"Wrote {len(genotypes.tested):,} loci to {Path(arguments.out, 'bayescan.txt')}")
