"""`pcadapt annotate`."""

import argparse
from pathlib import Path

from pcadapt_core.cli.flags import given
from pcadapt_core.cli.messages import summarise
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.folder import check_destination
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.stored import load, read_record


def run(arguments: argparse.Namespace) -> None:
    """Options that are not given stay as they were, so that annotation can be added in steps."""
    folder, out = Path(arguments.result), Path(arguments.out or arguments.result)
    check_destination(out)
    options, earlier = (
        given(arguments, AnnotateOptions.described()),
        read_record(folder).get("outliers", {}),
    )
    replaced = {"fdr", "top"} if options.keys() & {"fdr", "top"} else set()
    kept = {k: v for k, v in earlier.get("options", {}).items() if k not in replaced}
    annotator, result = Annotator(kept | options), load(folder)
    findings = write_folder(result, out, annotator, report=not arguments.no_report)
    summarise(arguments, result, findings, out)
