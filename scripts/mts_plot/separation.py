"""Figure 6 of Gilg et al. 2021: the least clean gap by distance, a panel for each format."""
import math
from operator import itemgetter
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import style
from .table import Row

HATCH = {"facecolor": "none", "edgecolor": "#999999", "hatch": "xxx", "linewidth": 0.6}


def heights(rows: list[Row], column: str, relative: bool) -> list[float]:
    """NaN leaves a hole in the line."""
    return [(row.get(column) or math.nan) / ((abs(row["distance"]) or math.nan) if relative else 1) for row in rows]


def draw_curves(axes: Any, rows: list[Row], labels: list[str], column: str, relative: bool) -> None:
    marked = {"x": 0, "v": 0}
    for label, curve in sorted(style.group(rows, itemgetter("label")).items(),
                               key=lambda item: labels.index(item[0])):
        curve.sort(key=itemgetter("distance"))
        look = style.line_style(labels.index(label))
        distances = [row["distance"] for row in curve]
        axes.plot(distances, heights(curve, column, relative), markevery=max(1, len(curve) // 40), **look)
        axes.plot(distances, heights(curve, "safe", relative), color=look["color"], linestyle=":", linewidth=1)
        # Points with no place on a logarithmic axis go along its ends, each curve in a row of its own.
        for marker, value, edge, inwards in (("x", None, 0.985, -1), ("v", 0, 0.02, 1)):
            places = [row["distance"] for row in curve if row[column] == value]
            if places:
                height = edge + inwards * 0.02 * (marked[marker] % 6)
                axes.plot(places, [height] * len(places), marker, color=look["color"], markersize=5,
                          transform=axes.get_xaxis_transform(), scaley=False)
                marked[marker] += 1


def hatch_limit(axes: Any, rows: list[Row], floor: float, relative: bool) -> None:
    lowest: dict[float, float] = {}
    for row, limit in zip(rows, heights(rows, "vertex_limit", relative)):
        if limit > 0:
            lowest[row["distance"]] = min(limit, lowest.get(row["distance"], limit))
    # One distance has no width to fill.
    points = sorted(lowest.items()) if len(lowest) != 1 else [(x * f, y) for x, y in lowest.items() for f in (0.7, 1.4)]
    axes.fill_between([x for x, _ in points], floor, [y for _, y in points], **HATCH)


def legend_entries(rows: list[Row], labels: list[str], column: str) -> list[tuple[Any, str]]:
    entries: list[tuple[Any, str]] = [(Line2D([], [], **style.line_style(i)), name) for i, name in enumerate(labels)]
    if any(row.get("safe") for row in rows):
        entries.append((Line2D([], [], color="grey", linestyle=":"), "safe gap"))
    statuses = sorted({row.get("status", "no value") for row in rows if row[column] is None})
    if statuses:
        entries.append((Line2D([], [], color="grey", marker="x", linestyle=""), ", ".join(statuses)))
    if any(row[column] == 0 for row in rows):
        entries.append((Line2D([], [], color="grey", marker="v", linestyle=""), "no gap needed"))
    return [*entries, (Patch(**HATCH), "below one float32 step")]


def draw(rows: list[Row], measured: bool, relative: bool) -> Figure:
    column = "mts" if measured else "predicted"
    style.add_labels(rows)
    labels = list(style.group(rows, itemgetter("label")))
    panels = style.group(rows, itemgetter("format"), style.MAX_PANELS)
    values = [y for name in (column, "safe", "vertex_limit") for y in heights(rows, name, relative) if y > 0] or [1]
    span = max(max(values) / min(values), 100)
    floor, ceiling = min(values) / span ** 0.07, max(values) * span ** 0.15

    nearest, farthest = min(row["distance"] for row in rows), max(row["distance"] for row in rows)
    room = (farthest - nearest) / 25 or abs(farthest) / 2 or 1
    linear = nearest <= 0 or all(row["ortho"] for row in rows)  # orthographic depth is linear in the distance

    across = min(len(panels), 2)
    down = math.ceil(len(panels) / across)
    entries = legend_entries(rows, labels, column)
    title = "Minimum triangle separation" if measured else "One step of the depth buffer, by theory"
    figure = style.make_figure(rows, title, (5 * across + 2.6, max(4.6 * down + 0.8, 0.22 * len(entries) + 1)))
    grid = figure.add_gridspec(down, across)
    for index, (name, own) in enumerate(panels.items()):
        axes = figure.add_subplot(grid[index // across, index % across],
                                  xscale="linear" if linear else "log", yscale="log")
        axes.set(title="each engine's own depth buffer" if name == "engine" else style.printable(name))
        axes.set(xlabel="distance", ylim=(floor, ceiling),
                 xlim=(nearest - room, farthest + room) if linear else (nearest / 1.5, farthest * 1.5),
                 ylabel=("gap / distance" if relative else "gap") if index % across == 0 else "")
        axes.grid(color="#e4e4e4")
        if not linear:
            style.use_log_axis(axes.xaxis)
        style.use_log_axis(axes.yaxis)
        hatch_limit(axes, own, floor, relative)
        draw_curves(axes, own, labels, column, relative)
        if index == across - 1:
            style.add_legend(axes, entries, **style.BESIDE)
    return figure
