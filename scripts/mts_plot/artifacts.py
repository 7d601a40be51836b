"""A panel for each scene: its fault against the setting that the scene sweeps."""
import math
from operator import itemgetter
from typing import Any

from matplotlib.figure import Figure

from . import style
from .table import Row

SWEPT = {"interpolation": "subdivisions", "seam": "overlap", "blend": "overlap", "jitter": "origin_offset"}


def curve_label(row: Row, rows: list[Row]) -> str:
    extras = [row[name] for name in ("format", "transform") if len({other.get(name) for other in rows}) > 1]
    return style.printable(" ".join([style.technique_label(row), *extras]))


def draw_bars(axes: Any, curves: dict[str, list[Row]]) -> None:
    counts = [[row["wrong_pixels"] for row in own if row["wrong_pixels"] is not None] for own in curves.values()]
    bars = axes.barh(range(len(curves)), [max(own, default=0) for own in counts], color=style.COLOURS[0])
    axes.bar_label(bars, [f"{max(own):g}" if own else "not measured" for own in counts], padding=3, fontsize=8)
    axes.set_yticks(range(len(curves)), list(curves))
    axes.invert_yaxis()
    axes.set(xlabel="wrong pixels", xlim=(0, 1.25 * max(max(own, default=1) or 1 for own in counts)))


def draw_sweep(axes: Any, curves: dict[str, list[Row]], swept: str, measure: str) -> None:
    # By position and not by value, since these sweeps include zero.
    values = sorted({row[swept] for own in curves.values() for row in own if row[swept] is not None})
    for index, own in enumerate(curves.values()):
        found = {row[swept]: row[measure] for row in own if row[measure] is not None}
        line = [found.get(value, found.get(None, math.nan)) for value in values]
        axes.plot(range(len(values)), line, **style.line_style(index))
    axes.set_xticks(range(len(values)), [f"{value:g}" for value in values])
    axes.set(xlabel=swept.replace("_", " "), ylabel=measure.replace("_", " "))
    if measure == "shake_pixels":
        axes.set_yscale("log")
        style.use_log_axis(axes.yaxis)
    style.add_legend(axes, list(zip(axes.get_lines(), curves)), fontsize=8, framealpha=0.7)


def draw(rows: list[Row]) -> Figure:
    panels = style.group(rows, itemgetter("scene"), style.MAX_PANELS)
    across = min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    figure = style.make_figure(rows, "What each technique gets wrong", (max(4.8 * across, 7), 3.8 * down + 0.8))
    for index, (scene, own) in enumerate(panels.items()):
        axes = figure.add_subplot(down, across, index + 1, title=style.printable(scene))
        curves = style.group(own, lambda row: curve_label(row, own))
        swept = SWEPT.get(scene, "")
        if len({row.get(swept) for row in own} - {None}) > 1:
            draw_sweep(axes, curves, swept, "shake_pixels" if any(row.get("shake_pixels") for row in own)
                       else "wrong_pixels")
        else:
            draw_bars(axes, curves)
    return figure
