"""Running a method's checks, stage by stage."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pcadapt_core.checks.interface import Candidates, Check, Findings
from pcadapt_core.common.arrays import Mask, Rows
from pcadapt_core.common.messages import in_words, listing
from pcadapt_core.data.filtering import filter_snps
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.cohort import Cohort, describe_samples
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.genome import Genome
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.model.options import StreamOptions
from pcadapt_core.scanning.methods import Method
from pcadapt_core.scanning.result import ARTEFACTS_NOT_CHECKED


class QualityControl:
    """The checks that are turned on are `active`, or else `skipped` for what the data lack."""

    def __init__(self, method: Method, data: SnpData, options: StreamOptions) -> None:
        self._all: list[type[Check]] = list(method.checks.values())
        self._options, self._unit = options, data.unit
        wanted = [check for check in self._all if getattr(options, check.switch)]
        self.skipped = [check for check in wanted if check.needs and not check.needs.is_met(data)]
        self.active = [check() for check in wanted if check not in self.skipped]
        self.flag_names = tuple(dict.fromkeys(flag for check in self._all for flag in check.flags))
        self._status = np.full(data.n_samples, OK, object)
        self._table, self._warnings = data.samples, list[str]()

    @property
    def kept(self) -> Rows:
        return np.flatnonzero(self._status == OK)

    @property
    def samples(self) -> pd.DataFrame:
        return self._table.assign(status=self._status)

    def rows_to_fit(self, genome: Genome) -> Rows | None:
        """Return the records to fit on, unless those are all."""
        if not genome.is_sampled:
            return None
        rows = genome.rows_to_fit()
        return np.unique(
            np.concatenate([rows, *(x.add_to_sample(genome, rows) for x in self.active)])
        )

    def check_samples(self, data: SnpData, genome: Genome) -> None:
        """Judge the others anew without any duplicates, as if the user had removed those."""
        if not self._all:
            return
        cohort, judged = self._judged(data, genome, []), np.arange(data.n_samples)
        self._table, self._status = cohort.table, cohort.status.copy()
        while len(others := np.flatnonzero(cohort.status != "duplicate")) < len(judged):
            fewer = cohort.data.take_samples(others)
            fewer = filter_snps(fewer, self._options.min_maf, refuse_empty=False)
            originals = self._table["closest"][self._status == "duplicate"].tolist()
            cohort, judged = self._judged(fewer, genome, originals), judged[others]
            self._status[judged] = cohort.status
            # Those who go in this round are shown with the relative who stays in their place.
            goes = cohort.status != OK
            for column in {"closest", "kinship"} & set(cohort.table):
                self._table.loc[self._table.index[judged[goes]], column] = cohort.table[column][
                    goes
                ].to_numpy()
        self._warnings = cohort.warnings

    def _judged(self, data: SnpData, genome: Genome, originals: list[str]) -> Cohort:
        cohort = replace(
            describe_samples(data, genome.workers),
            is_excerpt=genome.is_excerpt(data),
            stands_for_copies=data.samples["id"].isin(originals).to_numpy(),
        )
        if cohort.lacking is None:
            for check in self.active:
                check.check_samples(cohort)
        elif self._is_on("sample_checks"):
            cohort.warnings.append(f"The samples were not checked: that needs {cohort.lacking}.")
        return cohort

    def check_snps(self, sample: FitSample, rng: np.random.Generator) -> None:
        for check in self.active:
            check.check_snps(sample, rng)

    def sets_more_aside(self, model: Model) -> bool:
        for check in self.active:
            check.check_model(model, self._status)
        return len(self.kept) < len(model.fitted.kept)

    def flag_snps(self, chunk: Chunk) -> Iterator[tuple[str, Mask]]:
        for check in self.active:
            yield from check.flag_snps(chunk).items()

    def review(self, model: Model, chunk: Chunk, table: ScoreTable, fdr: float) -> list[Findings]:
        """Let each check flag the outliers in the `table`, and say what it found."""
        index = np.flatnonzero((table.qvalues(chunk.records) < fdr) & ~chunk.in_suspect_block)
        index = index[np.argsort(-table.score[chunk.records[index]], kind="stable")]
        candidates = Candidates(model, table, self.samples, chunk, index)
        findings = [check.review(candidates) for check in self.active]
        for found in findings:
            for flag, mask in found.flags.items():
                table.flags[chunk.records[index[mask]]] |= table.bit(flag)
        return findings

    def warnings(self) -> Iterator[str]:
        """Yield those about the samples as a whole."""
        if "population" in self._table:
            is_kept = pd.Series(self._status == OK, self._table.index)
            has_any = is_kept.groupby(self._table["population"], observed=True).any()
            if not has_any.all():
                yield (
                    f"Set aside in this way: everybody in {listing(has_any.index[~has_any])}. "
                    "Selection there cannot be found; --no-sample-checks keeps them."
                )
        yield from self._warnings

    def samples_step(self) -> str:
        if not self._is_on("sample_checks"):
            return "Samples: not checked."
        share = f"{len(self.kept):,} of {len(self._status):,} {self._unit}s"
        return f"Samples: {share} shaped the fit and the scores."

    def steps(self) -> Iterator[str]:
        """Say which checks of the SNPs were made, and which could not be."""
        if not self._is_on("block_checks"):
            yield "Blocks: not looked for."
        faults = [check.looks_for for check in self.active if check.switch == "artefact_checks"]
        if faults:
            yield f"Artefacts: outliers were checked for {in_words(faults)}."
        else:
            yield ARTEFACTS_NOT_CHECKED
        by_need: dict[str, list[str]] = {}
        for check in self.skipped:
            assert check.needs is not None
            by_need.setdefault(check.needs.words, []).append(check.looks_for)
        for need, sought in by_need.items():
            yield f"Skipped, for want of {need}: looking for {in_words(sought)}."

    def _is_on(self, switch: str) -> bool:
        return bool(getattr(self._options, switch))
