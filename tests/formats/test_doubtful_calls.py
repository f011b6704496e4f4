"""Codes that may be alleles or missing, and columns that may be SNPs or describe individuals."""

import numpy as np
import pytest

from pcadapt_core import InputError, read

# The counted allele is the minor one at every SNP, and the first SNP has heterozygotes.
DOSAGES = np.array([np.roll([1, 0, 0, 2, 0, 1, -1, 0, 1, 0, 0, 1], j) for j in range(12)]).T
INBRED = np.where(DOSAGES == 1, 0, DOSAGES)


def calls(row, codes):
    major, minor, missing = codes.split()
    return [[(major, major), (major, minor), (minor, minor), (missing, missing)][d] for d in row]


def write_ped(folder, codes, dosages=DOSAGES):
    (folder / "a.map").write_text("".join(f"1 rs{j} 0 {j + 1}\n" for j in range(12)))
    rows = [" ".join(map(" ".join, calls(row, codes))) for row in dosages]
    (folder / "a.ped").write_text("".join(f"f i{i} 0 0 0 -9 {r}\n" for i, r in enumerate(rows)))
    return folder / "a.ped"


def write_structure(folder, codes, dosages=DOSAGES, leading=lambda i: [], rows=2):
    lines = []
    for i, row in enumerate(dosages):
        pairs = np.array(calls(row, codes))
        for alleles in pairs.T if rows == 2 else [pairs.ravel()]:
            lines.append(" ".join([f"i{i}", str(1 + i // 4), *map(str, leading(i)), *alleles]))
    (folder / "a.str").write_text("\n".join(lines))
    return folder / "a.str"


@pytest.mark.parametrize("write", [write_ped, write_structure])
@pytest.mark.parametrize("dosages", [DOSAGES, INBRED])
@pytest.mark.parametrize("codes", ["0 1 9", "1 0 -9", "1 2 9", "2 4 999", "1 2 0"])
def test_the_usual_codes_of_a_missing_allele(tmp_path, write, dosages, codes):
    genotypes = read(write(tmp_path, codes, dosages))
    np.testing.assert_array_equal(genotypes.dosages().T, dosages)
    assert genotypes.source["warnings"] == []
    assert ("--missing-allele" in str(genotypes.source["notes"])) == (codes.split()[2][0] == "9")


@pytest.mark.parametrize("write", [write_ped, write_structure])
def test_nine_is_an_allele_if_heterozygotes_have_it(tmp_path, write):
    np.testing.assert_array_equal(read(write(tmp_path, "7 9 0")).dosages().T, DOSAGES)


@pytest.mark.parametrize("write", [write_ped, write_structure])
def test_an_unusual_missing_code_is_pointed_at(tmp_path, write):
    path = write(tmp_path, "1 2 5")
    assert "No heterozygote has '5'" in read(path).source["warnings"][0]
    np.testing.assert_array_equal(read(path, missing_allele="5").dosages().T, DOSAGES)


def test_a_ped_with_many_halves_of_zero_is_not_guessed(tmp_path):
    path = write_ped(tmp_path, "0 3 N")
    with pytest.raises(InputError, match=r"48 calls pair 0 with another allele.*--zero-allele"):
        read(path)
    np.testing.assert_array_equal(read(path, zero_allele="allele").dosages().T, DOSAGES)
    assert read(path, zero_allele="missing").source["counts"]["half_missing_calls"] == 48


@pytest.mark.parametrize(
    ("rows", "leading"),
    [(2, lambda i: [1]), (2, lambda i: [i % 2]), (1, lambda i: [1, 0]), (1, lambda i: [1, i // 6])],
)
def test_a_structure_flag_is_not_taken_for_a_locus(tmp_path, rows, leading):
    path = write_structure(tmp_path, "1 2 -9", leading=leading, rows=rows)
    with pytest.raises(InputError, match=r"column 3 may be a locus.*--leading-columns"):
        read(path)
    genotypes = read(path, leading_columns=2 + len(leading(0)))
    np.testing.assert_array_equal(genotypes.dosages().T, DOSAGES)


def write_table(folder, place, by_snp):
    lines = [[f"rs{j}", *column] for j, column in enumerate(DOSAGES.T)]
    lines.insert(place, ["Habitat", *(np.arange(12) % 3)])
    cells = np.array([["snp" if by_snp else "sample", *(f"i{i}" for i in range(12))], *lines])
    np.savetxt(folder / "a.csv", cells if by_snp else cells.T, "%s", ",")
    return folder / "a.csv"


@pytest.mark.parametrize("by_snp", [False, True])
@pytest.mark.parametrize("place", [0, 12])
def test_a_word_before_or_after_the_snps_is_one_with_a_warning(tmp_path, place, by_snp):
    path = write_table(tmp_path, place, by_snp)
    assert "'Habitat'. If they are no SNPs" in read(path).source["warnings"][0]
    np.testing.assert_array_equal(read(path, plain_words="skip").dosages().T, DOSAGES)
    assert read(path, plain_words="snps").snps["id"][place] == "Habitat"


def test_a_word_between_snps_is_one_with_a_warning(tmp_path):
    genotypes = read(write_table(tmp_path, 5, False))
    assert genotypes.n_snps == 13
    assert "plain names: 'Habitat'" in genotypes.source["warnings"][0]
