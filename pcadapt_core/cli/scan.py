"""`pcadapt scan`. Whatever can be checked is checked before the slow work starts."""

import argparse
from pathlib import Path
from typing import Any

from tqdm import tqdm

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import summarise
from pcadapt_core.cli.reading import may_know_populations, read_input
from pcadapt_core.common.errors import InputError
from pcadapt_core.methods import METHODS, resolve_options
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import check_destination
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.result import check_outlier_rule
from pcadapt_core.results.scanning import scan


def run(arguments: argparse.Namespace) -> None:
    of_any_method = [option for method in METHODS.values() for option in method.options.described()]
    scan_and_write(arguments, arguments.method, given(arguments, of_any_method))


def scan_and_write(arguments: argparse.Namespace, name: str, options: dict[str, Any]) -> None:
    out = Path(arguments.out)
    annotation = given(arguments, AnnotateOptions.described())
    if "fdr" in annotation and name in METHODS and METHODS[name].takes("region_fdr"):
        options = {"region_fdr": AnnotateOptions(fdr=annotation["fdr"]).fdr} | options
    resolve_options(name, options)
    if METHODS[name].needs_populations and not may_know_populations(arguments):
        raise InputError(f"the method {name} needs each individual's population; give --pops")
    check_destination(out)
    annotator = Annotator(annotation)
    check_outlier_rule(
        annotator.options.fdr, annotator.options.top, has_qvalues=METHODS[name].has_qvalues
    )
    genotypes = read_input(arguments)
    annotator.check_contigs(genotypes.snps)
    # disable=None shows the bar on a terminal only.
    with tqdm(desc=name, unit="", leave=False, disable=arguments.quiet or None) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        result = scan(genotypes, name, progress=progress, **options)
    del genotypes
    findings = write_folder(result, out, annotator, report=not arguments.no_report)
    summarise(arguments, result, findings, out)
