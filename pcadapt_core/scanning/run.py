"""The driver, for every kind and size of data: `fit`, `score` and `join`.

Separate processes can run the three, and `score` any range of records.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.progress import Progress
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK, ONLY_SET_ASIDE
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.evidence.interface import GenomeScorer, Scorer, SnpScorer
from pcadapt_core.evidence.table import IN_BLOCK, IS_RARE, ScoreTable
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.genome import Genome
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.model.kinds import fit_model
from pcadapt_core.model.options import FindOptions, StreamOptions
from pcadapt_core.scanning import region_tables, summary
from pcadapt_core.scanning.methods import Method
from pcadapt_core.scanning.quality import QualityControl
from pcadapt_core.scanning.regions import Signals
from pcadapt_core.stats.constants import COMMON_MAF

_FILTERED = ("all_missing", "monomorphic", "invariant_genotype", "low_maf", ONLY_SET_ASIDE)
_UNSCORED = ("too_few_called", "no_score")
_FIT_STEPS = 3
_LARGEST_Z = 1000
# A chunk has at most so many SNPs, and values in one array.
_MOST_SNPS, _MOST_VALUES = 1 << 16, 1 << 20
# And so many packed calls, or else cells such as dosages, which take several bytes each.
_MOST_CALLS, _MOST_CELLS = 1 << 25, 1 << 22


@dataclass(frozen=True)
class Scan:
    """A method that has been fitted. It can be pickled."""

    method: Method
    model: Model
    quality: QualityControl
    scorers: dict[str, Scorer]
    skipped: dict[str, str]
    """Why each of the other tests cannot be made."""

    @property
    def snp_scorers(self) -> dict[str, SnpScorer]:
        return {name: one for name, one in self.scorers.items() if isinstance(one, SnpScorer)}

    @property
    def genome_scorers(self) -> dict[str, GenomeScorer]:
        return {name: one for name, one in self.scorers.items() if isinstance(one, GenomeScorer)}


def fit(data: SnpData, method: Method, options: StreamOptions, progress: Progress) -> Scan:
    """On a subset of the SNPs: check the samples and the SNPs, and fit the model and each null."""
    genome, quality = Genome(data, options), QualityControl(method, data, options)
    all_samples = genome.snps_to_fit(quality.rows_to_fit(genome))
    quality.check_samples(all_samples, genome)
    progress(1, _FIT_STEPS)
    while True:
        # Each round starts afresh, so the result is that of a file without those set aside.
        rng = np.random.default_rng(options.seed)
        fitted = FitSample(genome, all_samples, quality.kept)
        quality.check_snps(fitted, rng)
        model = fit_model(fitted, rng)
        if not quality.sets_more_aside(model):
            break
    progress(2, _FIT_STEPS)
    scorers, skipped = {}, dict[str, str]()
    for name, evidence in method.evidence.items():
        if evidence.needs and not evidence.needs.is_met(data):
            skipped |= {} if evidence.is_optional else {name: f"it needs {evidence.needs.words}"}
        elif (scorer := evidence.scorer(model, options, rng)).skipped:
            skipped[name] = scorer.skipped
        else:
            scorers[name] = scorer
    if genome.is_sampled:
        model.fit_chunk.loadings.clear()
    progress(3, _FIT_STEPS)
    return Scan(method, model, quality, scorers, skipped)


def score(scan: Scan, records: range, threads: int, progress: Progress) -> ScoreTable:
    """Filter, score and flag the records, chunk by chunk. Up to `fit_snps` are one chunk."""
    model, genome = scan.model, scan.model.genome
    if not genome.is_sampled:
        table = _blank_table(scan, genome.data.n_snps)
        _fill(table, 0, model.fit_chunk.data, scan, model.fit_chunk)
        progress(len(records), len(records))
        return table.rows(records)

    table, size = _blank_table(scan, len(records)), _chunk_size(scan)

    def score_chunk(first: int) -> int:
        rows = records.start + np.arange(first, min(first + size, len(records)))
        data = genome.chunk(rows, model.fitted.kept)
        _fill(
            table, first, data, scan, model.project(data, Workers()) if len(data.tested) else None
        )
        return first + len(rows)

    for done in Workers(threads).map(score_chunk, range(0, len(records), size)):
        progress(done, len(records))
    return table


def join(scan: Scan, table: ScoreTable, threads: int) -> Fit:
    """With the scores of all records: test along the genome, make regions, and flag outliers.

    The `table` gains the regions, and gives the columns of the SNPs. All the rest is returned.
    """
    model, options = scan.model, scan.model.genome.options
    table.require_scores()
    steps, peaks = [], []
    for name, scorer in scan.genome_scorers.items():
        found = scorer.scan(table, table.measures.pop(name))
        table.along_genome[name], table.shares[name] = found.neg_log10_p, found.share
        peaks += [(name, peak) for peak in found.peaks]
        steps.append(found.step)
    steps += [f"Skipped: the {name} test, because {why}." for name, why in scan.skipped.items()]
    findings, tables = [], dict[str, pd.DataFrame]()
    if isinstance(options, FindOptions):
        signals = Signals(table, peaks, options, has_ld=model.ld_distance > 0)
        chunk = _fetch(model, table, signals.records, Workers(threads))
        called = signals.call_regions(model, chunk)
        findings = scan.quality.review(model, chunk, table, options.region_fdr)
        runners_up = signals.runners_up(model, chunk, called)
        tables = region_tables.tables(model, chunk, table, scan.quality.samples, called, runners_up)
        for test in scan.snp_scorers.values():
            tables |= test.tables(chunk, tables)
    estimates, warnings = summary.of(
        scan.method, model, scan.scorers, scan.quality, findings, table, steps
    )
    return Fit({}, model.factors, estimates, warnings, k_curve=model.k_curve, tables=tables)


def _chunk_size(scan: Scan) -> int:
    data, width = scan.model.genome.data, max(scorer.width for scorer in scan.scorers.values())
    most_cells = _MOST_CALLS if data.has_calls else _MOST_CELLS
    return max(1, min(_MOST_SNPS, most_cells // data.n_samples, _MOST_VALUES // width))


def _blank_table(scan: Scan, size: int) -> ScoreTable:
    as_read = scan.model.genome.data.snps["status"].cat.categories
    variables = {name: one.variables for name, one in scan.snp_scorers.items() if one.variables}
    return ScoreTable(
        statuses=pd.Index(list(dict.fromkeys([OK, *as_read, *_FILTERED, *_UNSCORED]))),
        flag_names=scan.quality.flag_names,
        rare_weights={name: scorer.rare_weight for name, scorer in scan.scorers.items()},
        status=np.zeros(size, np.int8),
        factor=np.zeros(size, np.int8),
        flags=np.zeros(size, np.uint16),
        tests={name: np.full(size, np.nan, np.float32) for name in scan.snp_scorers},
        labels={name: scorer.label for name, scorer in scan.snp_scorers.items()},
        variables=variables,
        z={name: np.zeros((size, len(names)), np.float16) for name, names in variables.items()},
        measures={
            name: np.zeros((size, scorer.n_measures), np.uint8)
            for name, scorer in scan.genome_scorers.items()
        },
    )


def _fill(table: ScoreTable, first: int, data: SnpData, scan: Scan, chunk: Chunk | None) -> None:
    """Write the records of `data` from the row `first` on. They have a `chunk` if any is tested."""
    status = pd.Categorical(data.snps["status"])
    codes = table.statuses.get_indexer(status.categories)[status.codes]
    table.status[first : first + data.n_snps] = codes
    if chunk is None:
        return
    rows = first + data.tested
    scores = {name: scorer.score(chunk) for name, scorer in scan.snp_scorers.items()}
    for found in scores.values():
        table.status[rows[np.isnan(found.neg_log10_p)]] = table.code("no_score")
    table.status[rows[~chunk.has_enough_calls]] = table.code("too_few_called")
    for name, found in scores.items():
        table.tests[name][rows] = np.where(table.is_scored(rows), found.neg_log10_p, np.nan)
        if found.factor is not None:
            table.factor[rows] = found.factor
        if found.z is not None:
            table.z[name][rows] = found.z.clip(-_LARGEST_Z, _LARGEST_Z)
    for name, scorer in scan.genome_scorers.items():
        if scorer.n_measures:
            table.measures[name][rows] = scorer.measure(chunk)
    table.flags[rows[chunk.maf < COMMON_MAF]] |= IS_RARE
    for block in chunk.ld_blocks:
        table.flags[rows[block.members]] |= IN_BLOCK
    for flag, mask in scan.quality.flag_snps(chunk):
        table.flags[rows[mask]] |= table.bit(flag)


def _fetch(model: Model, table: ScoreTable, candidates: Rows, workers: Workers) -> Chunk:
    """Return one chunk with the `candidates`, the SNPs of the fit and the members of blocks."""
    if not model.genome.is_sampled:
        return model.fit_chunk
    in_blocks = table.where(lambda at: table.flags[at] & IN_BLOCK)
    rows = np.unique(np.concatenate([candidates, model.fit_chunk.records, in_blocks]))
    return model.project(model.genome.chunk(rows, model.fitted.kept, workers, named=True), workers)
