"""What the commands print."""

import argparse
import sys
from pathlib import Path

from pcadapt_core.common.messages import counted
from pcadapt_core.results.annotate import Findings
from pcadapt_core.scanning.result import ScanResult, peaks_in_words, regions_in_words

_NAMED_PEAKS = 3


def summarise(
    arguments: argparse.Namespace, result: ScanResult, findings: Findings, out: Path
) -> None:
    counts = ", ".join(f"{count:,} {status}" for status, count in result.status_counts.items())
    factors = f", K = {result.estimates['K']}" if "K" in result.estimates else ""
    found = len(findings.tables["outliers"])
    say(arguments, f"Scanned with {result.method}{factors}: {counts}.")
    for step in result.estimates.get("steps_taken", []):
        say(arguments, step)
    warn(result.warnings + findings.warnings)
    say(arguments, f"{counted(found, 'outlier').capitalize()} ({findings.rule}).")
    if result.regions is not None:
        say(arguments, regions_in_words(result))
    if peaks := peaks_in_words(result, _NAMED_PEAKS):
        say(arguments, "\n  ".join(["The best peaks (peaks.tsv has more):", *peaks]))
    main_table = "snps.tsv" if result.regions is None else "regions.tsv"
    if peaks and result.tables["regions"].empty:
        main_table = "peaks.tsv"
    say(arguments, f"See {out / (main_table if arguments.no_report else 'report.html')}")


def say(arguments: argparse.Namespace, message: str) -> None:
    if not arguments.quiet:
        print(message, file=sys.stderr)


def warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
