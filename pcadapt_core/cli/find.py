"""`pcadapt find`."""

import argparse

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.scan import scan_and_write
from pcadapt_core.methods import METHODS


def run(arguments: argparse.Namespace) -> None:
    scan_and_write(arguments, "find", given(arguments, METHODS["find"].options.described()))
