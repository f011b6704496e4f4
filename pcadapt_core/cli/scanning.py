"""From the arguments of a scan to its folder. What can be checked is, before the slow work."""

import argparse
from dataclasses import replace
from pathlib import Path

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import summarise
from pcadapt_core.cli.reading import may_know_populations, read_genotypes
from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.file_records import recording, with_files
from pcadapt_core.formats.identify import input_files
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import check_destination
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.printer import Printer
from pcadapt_core.results.scanning import scan_for, with_region_fdr
from pcadapt_core.scanning.methods import METHODS, resolve_options
from pcadapt_core.scanning.result import check_outlier_rule


def scan_and_write(arguments: argparse.Namespace, printer: Printer) -> None:
    of_any_method = [option for method in METHODS.values() for option in method.options.described()]
    name, options = arguments.method, given(arguments, of_any_method)
    out = Path(arguments.out)
    annotation = given(arguments, AnnotateOptions.described())
    options = with_region_fdr(name, options, annotation)
    settings = resolve_options(name, options)
    if METHODS[name].needs_populations and not may_know_populations(arguments):
        raise InputError(f"the method {name} needs each individual's population; give --pops")
    if "env" in arguments and "env" not in METHODS[name].evidence:
        raise InputError(f"the method {name} does not use an environment; use pcadapt find")
    check_destination(out)
    annotator = Annotator(annotation)
    check_outlier_rule(
        annotator.options.fdr, annotator.options.top, has_qvalues=METHODS[name].has_qvalues
    )
    report, threads = not arguments.no_report, settings.threads
    inputs = [input_files(path, getattr(arguments, "format", None)) for path in arguments.input]
    # The checksums take up whatever time the reading and the scan leave on other cores.
    file_records = recording([file for files in inputs for file in files], threads)
    genotypes = read_genotypes(arguments, settings)
    if threads == 1:
        file_records()  # Now, since the files may be moved during a long scan.
    annotator.check_contigs(genotypes.snps)
    result = scan_for(annotator.rule, genotypes, name, options)
    del genotypes
    result = replace(result, source=with_files(result.source, file_records()))
    findings = write_folder(result, out, annotator, report=report, threads=threads, printer=printer)
    summarise(arguments, result, findings, out)
