"""What each command does. Whatever can be checked is checked before the slow work starts."""

import argparse
import sys
from pathlib import Path

from tqdm import tqdm

from pcadapt_core.annotate import Annotator, Findings
from pcadapt_core.cli import arguments as flags
from pcadapt_core.cli.arguments import given
from pcadapt_core.errors import InputError
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.io.export import export_bayescan
from pcadapt_core.io.folder import check_destination
from pcadapt_core.io.reading import read
from pcadapt_core.io.stored import load, read_record
from pcadapt_core.output import write_folder
from pcadapt_core.result import ScanResult, check_outlier_rule
from pcadapt_core.scans import METHODS, resolve_options, scan
from pcadapt_core.scans.options import Options
from pcadapt_core.scans.screening import screen


def run_scan(arguments: argparse.Namespace) -> None:
    groups = (flags.SCAN, flags.MIN_MAF, flags.STRUCTURE, flags.SAMPLER, flags.F_MODEL)
    options, name, out = given(arguments, *groups), arguments.method, Path(arguments.out)
    resolve_options(name, options)
    if METHODS[name].needs_populations and "pops" not in arguments:
        raise InputError(f"the method {name} needs each individual's population; give --pops")
    check_destination(out)
    annotator = Annotator(given(arguments, flags.ANNOTATION))
    check_outlier_rule(
        annotator.options.fdr, annotator.options.top, has_qvalues=METHODS[name].has_qvalues
    )
    genotypes = _read(arguments)
    annotator.check_contigs(genotypes.snps)
    # disable=None shows the bar on a terminal only.
    with tqdm(desc=name, unit="", leave=False, disable=arguments.quiet or None) as bar:

        def progress(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        result = scan(genotypes, name, progress=progress, **options)
    del genotypes
    findings = write_folder(result, out, annotator, report=not arguments.no_report)
    _summarise(arguments, result, findings, out)


def run_annotate(arguments: argparse.Namespace) -> None:
    """Options that are not given stay as they were, so that annotation can be added in steps."""
    folder, out = Path(arguments.result), Path(arguments.out or arguments.result)
    check_destination(out)
    options, earlier = given(arguments, flags.ANNOTATION), read_record(folder).get("outliers", {})
    replaced = {"fdr", "top"} if options.keys() & {"fdr", "top"} else set()
    kept = {k: v for k, v in earlier.get("options", {}).items() if k not in replaced}
    annotator, result = Annotator(kept | options), load(folder)
    findings = write_folder(result, out, annotator, report=not arguments.no_report)
    _summarise(arguments, result, findings, out)


def run_export(arguments: argparse.Namespace) -> None:
    min_maf = Options(**given(arguments, flags.MIN_MAF)).min_maf
    if "pops" not in arguments:
        raise InputError("BayeScan's format needs each individual's population; give --pops")
    check_destination(Path(arguments.out))
    genotypes = screen(_read(arguments), min_maf)
    export_bayescan(genotypes, Path(arguments.out))
    _warn(genotypes.source["warnings"])
    _say(
        arguments, f"Wrote {len(genotypes.tested):,} loci to {Path(arguments.out, 'bayescan.txt')}"
    )


def _read(arguments: argparse.Namespace) -> Genotypes:
    genotypes = read(arguments.input, **given(arguments, flags.INPUT, flags.FILTERS))
    counts = {**genotypes.source.get("counts", {})}
    counts["individuals_left_out"] = len(genotypes.source["removed_samples"])
    notes = "".join(f"; {n:,} {name.replace('_', ' ')}" for name, n in counts.items() if n)
    size = f"{genotypes.n_samples:,} individuals x {genotypes.n_snps:,} records"
    _say(arguments, f"Read {size}, ploidy {genotypes.ploidy}{notes}.")
    return genotypes


def _summarise(
    arguments: argparse.Namespace, result: ScanResult, findings: Findings, out: Path
) -> None:
    counts = ", ".join(f"{count:,} {status}" for status, count in result.status_counts.items())
    factors = f", K = {result.estimates['K']}" if "K" in result.estimates else ""
    found = len(findings.tables["outliers"])
    _say(arguments, f"Scanned with {result.method}{factors}: {counts}.")
    _warn(result.warnings + findings.warnings)
    _say(
        arguments,
        f"{f'{found:,}' if found else 'No'} outlier{'s' * (found != 1)} ({findings.rule}).",
    )
    _say(arguments, f"See {out / ('snps.tsv' if arguments.no_report else 'report.html')}")


def _say(arguments: argparse.Namespace, message: str) -> None:
    if not arguments.quiet:
        print(message, file=sys.stderr)


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
