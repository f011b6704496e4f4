"""Real data as a study's case: the rank of a known locus, and what else is called."""

import numpy as np
import pandas as pd
import pytest
import yaml

import pcadapt_core as pc
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.study.evaluate.known import known_loci_table
from pcadapt_core.study.evaluate.studies import study_table
from pcadapt_core.study.figures.known import known_loci_plot
from tests.study.running import plan, run_rows

KNOWN = "chrom\tstart\tend\tname\n1\t500\t510\tmiddling\n1\t900\t910\tbest\n"
# The three SNPs from 100 on make one peak, and 300 another. Only 905 is called.
SCORES = {100: 8, 101: 8, 102: 7, 300: 6, 505: 5, 905: 9}


def planned_study(folder, known=KNOWN, **case):
    rng = np.random.default_rng(1)
    snps = pd.DataFrame({"chrom": "1", "pos": np.arange(1, 1001)})
    dosages = rng.binomial(2, 0.4, (40, 1000))
    write_bed(pc.Genotypes.from_dosages(np.vstack([dosages, dosages[:1]]), snps=snps), folder / "d")
    (folder / "known.tsv").write_text(known)
    lines = [f"{SCORES.get(pos, 0)} {int(pos == 905)}\n" for pos in snps["pos"]]
    (folder / "scores.txt").write_text("score called\n" + "".join(lines))
    case = {"genotypes": "d.bed", "known": "known.tsv"} | case
    study = {"methods": ["find"], "auto_K": True, "folder": str(folder), "cases": {"real": case}}
    external = {"peer": {"command": f"cp {folder}/scores.txt {{scores}}"}}
    planned = plan(yaml.safe_dump({"studies": {"mine": study}, "external": external}))
    return run_rows(planned, planned.studies["mine"], folder / "run")


def test_each_locus_has_its_rank_and_nothing_else_counts_as_false(tmp_path):
    run = planned_study(tmp_path)
    table = known_loci_table(run)
    peer = table[table["method"] == "peer"].set_index("locus")
    assert peer["rank"].to_dict() == {"middling": 4, "best": 1}
    assert peer["snp_rank"].to_dict() == {"middling": 6, "best": 1}
    assert peer["called"].to_dict() == {"middling": False, "best": True}
    assert set(peer["share_called"]) == {0.001}
    assert set(table["set_aside"][table["method"] == "find"]) == {1}
    assert study_table(run)["realised_fdr"].isna().all()
    assert {"1*", "4"} <= {text.get_text() for text in known_loci_plot(table).axes[0].texts}


def test_pools_are_scanned_from_their_own_file(tmp_path):
    counts = np.random.default_rng(1).binomial(40, 0.3, (600, 4))
    counts[250, 0] = 40
    np.savetxt(tmp_path / "c.baypass", np.dstack([counts, 40 - counts]).reshape(600, 8), "%d")
    places = pd.DataFrame({"id": [f"s{i}" for i in range(600)], "chrom": "1", "pos": range(1, 601)})
    places.to_csv(tmp_path / "places.tsv", sep="\t", index=False)
    case = {"genotypes": "c.baypass", "kind": "pools", "read": {"snp_table": "places.tsv"}}
    run = planned_study(tmp_path, "chrom,start,end,name\n1,245,255,gene\n", **case)
    (row,) = known_loci_table(run).to_dict("records")
    assert (row["method"], row["rank"], row["called"]) == ("find", 1, True)


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ("chrom\tstart\tend\tname\nchr1\t5\t9\tx\n", "no SNP lies in 'x'; the contigs are '1'"),
        ("chrom\tstart\tend\tname\n1\t5\t9 kb\tx\n", "expected a number, not '9 kb'"),
        ("chrom\tstart\tname\n", "needs the columns"),
    ],
)
def test_a_bad_table_of_loci_is_refused(tmp_path, known, message):
    with pytest.raises(pc.InputError, match=message):
        planned_study(tmp_path, known)
