"""The paper's figures for a real data set: 5, S6 and S7."""

from matplotlib.figure import Figure
from pandas import DataFrame

from pcadapt_core.results.plots import factors, genome
from pcadapt_core.results.plots.overview import has_coordinates
from pcadapt_core.results.plots.series import factor_columns
from pcadapt_core.results.plots.style import literal, styled
from pcadapt_core.scanning.result import ScanResult


def dataset_figures(result: ScanResult, wide: ScanResult, outliers: DataFrame) -> dict[str, Figure]:
    """`wide` has a larger K; Figure S6 shows the factors that it adds, or all if it adds none."""
    draw = factors.factor_map if has_coordinates(result) else factors.factor_plot
    first, every = (factor_columns(scan.factors) for scan in (result, wide))
    figures = {
        "figure_5": (draw(result.factors, first), result),
        "figure_S6": (draw(wide.factors, every[len(first) :] or every), wide),
        "figure_S7": (genome.outliers_per_contig(result, outliers), result),
    }
    return {name: _titled(figure, scan) for name, (figure, scan) in figures.items()}


@styled
def _titled(figure: Figure, result: ScanResult) -> Figure:
    figure.suptitle(
        f"{literal(result.source['label'], 60)}, K = {result.estimates['K']}", x=0.01, ha="left"
    )
    return figure
