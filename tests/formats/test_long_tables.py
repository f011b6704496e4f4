import numpy as np
import pandas as pd

from pcadapt_core.formats.tables import tsv


def test_the_compiled_writer_spells_as_python_does(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    edges = [0, -0.0, 1, 100, 1e7, 9999999.6, 0.99999996, 1e-4, 9.9999996e-5, 5e-324, 1e308, 0.5]
    numbers = [*edges, np.nan, np.inf, -np.inf, *rng.normal(size=3000)]
    numbers += list(rng.normal(size=3000) * 10.0 ** rng.integers(-300, 300, 3000))
    numbers += list(rng.normal(size=3000).round(2) * 10.0 ** rng.integers(-6, 9, 3000))
    names = np.resize(np.array(["a", None, "NA", "=x", 'tab\t"', "\xe9", ""], object), len(numbers))
    table = pd.DataFrame({"x": numbers, "n": rng.integers(-(10**12), 10**12, len(numbers))})
    table = table.assign(
        gaps=table["n"].astype("Int64").mask(table["n"] % 2 == 0),
        text=pd.array(names, "string"),
        kind=pd.Categorical(names),
        nothing=pd.array([None] * len(table), "string"),
        flag=table["n"] > 0,
    )
    tsv.write_tsv(table, tmp_path / "plain")
    monkeypatch.setattr(tsv, "_LONG_TABLE", 5000)
    tsv.write_tsv(table, tmp_path / "compiled")
    lines = [(tmp_path / name).read_bytes().split(b"\n") for name in ("plain", "compiled")]
    assert [pair for pair in zip(*lines, strict=True) if pair[0] != pair[1]] == []
