"""The look that all figures share."""

import functools
import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcadapt_core.common.messages import listing
from pcadapt_core.results.plots.series import COLOURS
from pcadapt_core.scanning.methods import METHODS

P = ParamSpec("P")

MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
GREYS = ("#8C8C8C", "#C4C4C4")
DIVERGING = "PuOr_r"
FULL_WIDTH = 7.0
"""Inches across two columns of a journal."""
_PAPERS_METHODS = ("factor", "fst", "fmodel")
SCENARIO_NAMES = {"divergence": "Divergence", "stepping_stone": "Stepping stone"}

# Matplotlib's own font, and then any of the usual ones for the scripts that it lacks.
_FALLBACKS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Source Han Sans",
    "WenQuanYi Zen Hei",
    "Droid Sans Fallback",
    "Arial Unicode MS",
    "Hiragino Sans",
    "Microsoft YaHei",
)
_INSTALLED = {font.name for font in font_manager.fontManager.ttflist}
_FONTS = ["DejaVu Sans", *(name for name in _FALLBACKS if name in _INSTALLED)]

_SETTINGS: Any = {
    "font.family": _FONTS,
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.markersize": 4,
    "lines.linewidth": 1.2,
    "errorbar.capsize": 2,
    "pdf.fonttype": 42,
    "mathtext.default": "regular",
}


def house_style() -> AbstractContextManager[None]:
    return mpl.rc_context(_SETTINGS)


def styled(draw: Callable[P, Figure]) -> Callable[P, Figure]:
    @functools.wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Figure:
        with house_style():
            return draw(*args, **kwargs)

    return wrapper


def literal(name: object, most: int = 24) -> str:
    """Shorten a user's name for a label, and keep its dollar signs from starting mathematics."""
    text = str(name)
    if len(text) > most:
        text = f"{text[: most // 2]}\u2026{text[1 - most // 2 :]}"
    return text.replace("$", r"\$")


def font_warnings(names: Iterable[object]) -> list[str]:
    """Warn of the names that figures will show as boxes."""
    unusual = [text for text in map(str, names) if not text.isascii()]
    if not unusual:
        return []
    drawable: set[int] = set()
    for family in _FONTS:
        drawable |= font_manager.get_font(font_manager.findfont(family)).get_charmap().keys()
    if boxed := [text for text in unusual if not drawable.issuperset(map(ord, text))]:
        return [
            f"No installed font can draw {listing(boxed)}, so figures.pdf shows boxes for them. "
            "The report and the tables are right. Install a font such as Noto Sans CJK."
        ]
    return []


def series_style(index: int, **more: Any) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)], **more}


def panels(
    count: int, columns: int, height: float, width: float = FULL_WIDTH, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels in rows of `columns`, each row `height` inches tall."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure((width, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def save_figure(figure: Figure, target: Any, kind: str | None = None, dpi: int = 300) -> None:
    """Write a figure to a path or a binary file, without a date, so that reruns are identical."""
    kind = kind or Path(target).suffix[1:]
    with house_style():
        figure.savefig(
            target, format=kind, dpi=dpi, metadata={"CreationDate": None} if kind == "pdf" else {}
        )


def method_title(method: str) -> str:
    return METHODS[method].title if method in METHODS else literal(method, 40)


def method_style(method: str, methods: list[str]) -> dict[str, Any]:
    """A built-in method looks the same in every figure; the others take what is left."""
    order = list(dict.fromkeys([*_PAPERS_METHODS, *METHODS, *methods]))
    return series_style(order.index(method))
