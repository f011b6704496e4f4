"""Whether the numbers of a matrix are what they were taken for: counts of an allele."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes.codes import DosageCodes
from pcadapt_core.formats.genotypes.options import CodedMatrixOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.suspicions import some_dosages

Counts = NDArray[np.int64]

_OPPOSED = -0.6
# A SNP votes for the reading under which its genotypes are e^3, or 20, times as likely.
_DECISIVE = 3
# The least votes for DArT's reading, and their least share of all, to warn and to refuse.
# In ten public data sets, from sharks to selfers, true counts gave it at most a quarter of them.
_DOUBTFUL, _CLEAR = (10, 0.6), (20, 0.8)
# With fewer, chance can mimic another coding or ploidy.
_LEAST_SNPS, _LEAST_SAMPLES = 50, 10
# Counts may be of selfers. Were that granted to DArT's reading, it would fit any data without 2s.
_INBREEDING_OF_COUNTS, _INBREEDING_OF_DART = np.linspace(0, 0.999, 16), np.linspace(0, 0.5, 8)


def settled(
    path: Path, genotypes: Genotypes, codes: DosageCodes, options: CodedMatrixOptions
) -> Genotypes:
    """Call data with no dosage above 1 haploid, and question a coding that was not stated."""
    remarks = Remarks()
    if options.coding is None and options.ploidy != 1 and not codes.has_two and codes.minus_ones:
        _question_minus_one(path, some_dosages(genotypes), remarks)
    if codes.seems_haploid:
        genotypes = replace(genotypes, ploidy=1)
    if genotypes.n_snps >= _LEAST_SNPS and genotypes.n_samples >= _LEAST_SAMPLES:
        if genotypes.ploidy == 2 and options.coding is None:
            _question_two(path, some_dosages(genotypes), remarks)
        if genotypes.ploidy >= 2:
            _question_ploidy(genotypes, remarks)
    return remarks.added_to(genotypes)


def _question_minus_one(path: Path, dosages: NDArray[np.int8], remarks: Remarks) -> None:
    """As a homozygote, -1 is common where 1 is rare. As a missing call it has no such pattern."""
    doubt = (
        f"{path.name} holds only -1, 0 and 1. If those are the three genotypes of a diploid, give "
        "--coding centred; if -1 is a missing call of a haploid, give --ploidy 1"
    )
    gaps, ones = (dosages < 0).mean(axis=1), (dosages == 1).sum(axis=1)
    frequencies = ones / (dosages >= 0).sum(axis=1).clip(1)
    can_tell = len(gaps) >= _LEAST_SNPS and gaps.std() > 0 and frequencies.std() > 0
    if can_tell and np.corrcoef(gaps, frequencies)[0, 1] < _OPPOSED:
        raise InputError(doubt)
    remarks.warn(f"{doubt}. It was read as missing.")


def _question_two(path: Path, dosages: NDArray[np.int8], remarks: Remarks) -> None:
    for_dart, for_counts = votes_on_two(dosages)
    share = for_dart / max(for_dart + for_counts, 1)
    doubt = (
        f"In {path.name}, 2 behaves as the heterozygote and 1 as a homozygote, which is how DArT "
        "codes a SNP in one row. If so, give --coding dart; if they are allele counts, give "
        "--coding counts"
    )
    if for_dart >= _CLEAR[0] and share >= _CLEAR[1]:
        raise InputError(doubt)
    if for_dart >= _DOUBTFUL[0] and share >= _DOUBTFUL[1]:
        remarks.warn(f"{doubt}. They were read as counts.")


def votes_on_two(dosages: NDArray[np.int8]) -> tuple[int, int]:
    """Count the SNPs that fit Hardy-Weinberg better with 2 as the heterozygote, and with 1."""
    zeros, ones, twos = ((dosages == code).sum(axis=1) for code in range(3))
    as_dart = _log_likelihoods(zeros, twos, ones, _INBREEDING_OF_DART)
    as_counts = _log_likelihoods(zeros, ones, twos, _INBREEDING_OF_COUNTS)
    return int((as_dart > as_counts + _DECISIVE).sum()), int(
        (as_counts > as_dart + _DECISIVE).sum()
    )


def _log_likelihoods(
    first: Counts, mixed: Counts, second: Counts, inbreeding: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return that of each SNP's genotype counts, at the coefficient F that fits all SNPs best."""
    called = np.maximum(first + mixed + second, 1)
    p = np.clip((first + mixed / 2) / called, 1e-9, 1 - 1e-9)
    q, F = 1 - p, inbreeding[:, None]
    terms = (
        first * np.log(p * p + F * p * q)
        + mixed * np.log(2 * p * q * (1 - F))
        + second * np.log(q * q + F * p * q)
    )
    return np.asarray(terms[terms.sum(axis=1).argmax()])


def _question_ploidy(genotypes: Genotypes, remarks: Remarks) -> None:
    """Warn of individuals that stay far below a dosage which the others reach at many SNPs."""
    dosages, ploidy = some_dosages(genotypes), genotypes.ploidy
    largest, called = dosages.max(axis=0), (dosages >= 0).sum(axis=0)
    is_low = (largest > 0) & (largest <= ploidy // 2)
    if ploidy > 2 and largest.max() <= ploidy // 2:
        remarks.warn(f"No dosage exceeds {largest.max()}, though the ploidy was given as {ploidy}.")
    if not is_low.any():
        return
    others = dosages[:, ~is_low]
    share_above = (others > ploidy // 2).sum() / max((others >= 0).sum(), 1)
    # Twenty such calls are expected of each, so that having none is no accident.
    is_low &= called * share_above >= 20
    if is_low.any():
        remarks.warn(
            f"{is_low.sum():,} of {len(is_low):,} individuals never exceed dosage "
            f"{largest[is_low].max()}, though all were read with ploidy {ploidy}: "
            f"{listing(genotypes.samples['id'][is_low], 3)}. If ploidy is mixed, their allele "
            "frequencies are wrong; give a VCF, whose calls state it, or multiply their dosages up."
        )
