"""Tables of the environment, as users have them."""

import numpy as np
import pytest

from pcadapt_core import InputError, read
from tests import synthetic

HOMES = np.repeat(np.arange(4), 2)
PLAIN = "site,temp\npop0,1.5\npop1,-2\npop2,3\npop3,4\n"


def variables(folder, text, **options):
    vcf = synthetic.write_vcf(folder / "in.vcf", synthetic.structured(sizes=(2,) * 4)[0][:, :30])
    pops = synthetic.write_pops(folder / "pops.tsv", HOMES)
    (folder / "env.txt").write_text(text)
    data = read(vcf, pops=pops, env=folder / "env.txt", **options)
    found = data.samples.filter(like="env_")[::2].fillna(99).to_dict("list")
    return found, " ".join(data.source["warnings"])


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Station;temp\r\nPOP3;4\r\nPop0;1,5\r\npop1;\u22122\r\npop2;3\r\nelsewhere;9\r\n",
        '"temp"\n"pop0" 1.5\n"pop1" -2\n"pop2" 3\n"pop3" 4\n',
        '"temp"\t"ecotype"\n'
        + "".join(f'"pop{n}"\t{t}\t"a"\n' for n, t in enumerate([1.5, -2, 3, 4])),
        '"","temp"\n"pop0",1.5\n"pop1",-2\n"pop2",3\n"pop3",4\n',
        "id\tsex\tlat\tlong\ttemp\n"
        + "".join(
            f"ind{i}\t{'FM'[i % 2]}\t{i}\t{i}\t{[1.5, -2, 3, 4][i // 2]}\n" for i in range(8)
        ),
    ],
)
def test_spellings(tmp_path, text):
    assert variables(tmp_path, text)[0] == {"env_temp": [1.5, -2, 3, 4]}


def test_words_gaps_and_useless_columns(tmp_path):
    text = "pop,ecotype,depth,year,note\npop0,Sea,NA,2020,a\npop1,lake,-999,2020,b\n"
    found, warnings = variables(tmp_path, text + "pop2,sea,3,2020,c\npop3,lake,4,2020,d\n")
    assert found == {"env_ecotype": [1, 0, 1, 0], "env_depth": [99, 99, 3, 4]}
    assert "'depth' is unknown for 4 samples" in warnings
    assert "'year' is the same everywhere; 'note' has 4 different words" in warnings


def test_columns_are_chosen_by_name(tmp_path):
    text = "pop,lat,temp\n" + "".join(f"pop{n},{n},{n * n}\n" for n in range(4))
    assert variables(tmp_path, text, env_columns=["LAT"])[0] == {"env_lat": [0, 1, 2, 3]}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PLAIN.replace("pop3,4\n", ""), {}, "no row for 'pop3'"),
        (PLAIN.replace(",3\n", ",3*\n"), {}, "line 4: '3\\*' under 'temp' is not a number"),
        (PLAIN.replace("1.5", '"1,500"'), {}, "thousands or decimals"),
        (PLAIN.removeprefix("site,temp\n"), {}, "needs a first row"),
        (PLAIN, {"env_columns": ["tmp"]}, "no column 'tmp'"),
        ("site,t\npop0,1\npop1,1\npop2,1\npop3,1\n", {}, "no variable: 't' is the same"),
    ],
)
def test_refusals(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        variables(tmp_path, text, **options)
