"""A whole check in one module: it suspects every outlier whose id ends in 5."""

from pcadapt_core.checks.interface import Advice, Check, flagged


class EndsInFive(Check):
    looks_for = "unlucky ids"
    switch = "artefact_checks"
    flags = {"unlucky": Advice("The id ends in 5.", "Chance.", "Rename it.")}  # noqa: RUF012

    def review(self, candidates):
        ids = candidates.data.snps["id"].iloc[candidates.rows]
        return flagged("unlucky", ids.str.endswith("5").to_numpy(bool), "Their ids end in 5.")
