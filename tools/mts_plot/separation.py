"""Figure 6 of Gilg et al. 2021: the least clean gap by distance."""
import math
from collections.abc import Callable
from operator import itemgetter
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from . import grouping, scales, style
from .sheet import Look, Panel, Sheet
from .table import Result, Row

HATCH = {"facecolor": "none", "edgecolor": "#aaaaaa", "hatch": "xxx", "linewidth": 0.5}
EDGE_ROWS = 6

# Points with no place on a logarithmic axis go along its ends: each kind's marker, its end, and which rows it is for.
EDGE_MARKS: dict[str, tuple[str, str, Callable[[Row], bool]]] = {
    "unresolved": ("x", "top", lambda row: row.get("status") == "unresolved"),
    "clipped": ("|", "top", lambda row: row.get("status") == "clipped"),
    "unsupported": ("_", "top", lambda row: row.get("status") == "unsupported"),
    "no prediction": ("_", "top", lambda row: "status" not in row and row["predicted"] is None),
    "no safe gap": ("1", "top", lambda row: row.get("status") == "ok" and row.get("safe_status") not in (None, "ok")),
    "no gap needed": ("v", "bottom", lambda row: row.get("mts") == 0),
}


def heights(rows: list[Row], column: str, relative: bool) -> list[float]:
    """NaN leaves a hole in the line."""
    return [(row.get(column) or math.nan) / ((abs(row["distance"]) or math.nan) if relative else 1) for row in rows]


def draw_curves(axes: Any, curves: dict[int, list[Row]], arranged: grouping.Arrangement, column: str,
                relative: bool) -> None:
    scale = style.mark_scale(axes)
    marked = {"top": 0, "bottom": 0}
    for index, curve in curves.items():
        curve.sort(key=itemgetter("distance"))
        look = arranged.style(index, scale)
        distances = [row["distance"] for row in curve]
        axes.plot(distances, heights(curve, column, relative), markevery=max(1, len(curve) // 20), **look)
        if any(row.get("safe") for row in curve):
            axes.plot(distances, heights(curve, "safe", relative), color=look["color"], linestyle=":", linewidth=scale,
                      marker="." if len(curve) == 1 else "")
        ends = set()
        size = look["markersize"] if arranged.overlay else 5.5 * scale  # the size tells the files apart
        for marker, end, is_marked in EDGE_MARKS.values():
            if places := [row["distance"] for row in curve if is_marked(row)]:
                inwards = 0.025 + 0.022 * (marked[end] % EDGE_ROWS)
                axes.plot(places, [1 - inwards if end == "top" else inwards] * len(places), marker, color=look["color"],
                          markersize=size, markeredgewidth=scale, transform=axes.get_xaxis_transform())
                ends.add(end)
        for end in ends:
            marked[end] += 1


def hatch_limit(axes: Any, rows: list[Row], floor: float, relative: bool) -> None:
    lowest: dict[float, float] = {}
    for row, limit in zip(rows, heights(rows, "vertex_limit", relative)):
        if limit > 0:
            lowest[row["distance"]] = min(limit, lowest.get(row["distance"], limit))
    # One distance has no width to fill.
    points = sorted(lowest.items()) if len(lowest) != 1 else [(x * f, y) for x, y in lowest.items() for f in (0.7, 1.4)]
    axes.fill_between([x for x, _ in points], floor, [y for _, y in points], **HATCH)


def legend_of(rows: list[Row], arranged: grouping.Arrangement) -> list[tuple[Any, str]]:
    entries: list[tuple[Any, str]] = [(Line2D([], [], **arranged.style(index, 0.85)), name)
                                      for index, name in enumerate(arranged.legend) if name]
    if any(row.get("safe") for row in rows):
        entries.append((Line2D([], [], color="grey", linestyle=":"), "safe gap"))
    entries += [(Line2D([], [], color="grey", marker=marker, linestyle=""), name)
                for name, (marker, _, is_marked) in EDGE_MARKS.items() if any(map(is_marked, rows))]
    return [*entries, (Patch(**HATCH), "below one float32 step")]


def draw(result: Result, relative: bool, look: Look) -> Figure:
    rows = result.rows
    column = "mts" if result.command == "measure" else "predicted"
    grouping.add_names(rows)
    arranged = grouping.arrange(rows, ["family", "variant", "buffer", "source"], [])
    values = [y for name in (column, "safe", "vertex_limit") for y in heights(rows, name, relative) if y > 0] or [1]
    span = max(max(values) / min(values), 100)
    gaps = scales.Scale("gap / distance" if relative else look.with_unit("gap"),
                        min(values) / span ** 0.07, max(values) * span ** 0.19)
    distances = [row["distance"] for row in rows]
    is_log = min(distances) > 0 and not all(row["ortho"] for row in rows)  # orthographic depth is linear
    sheet = Sheet("Minimum triangle separation" if column == "mts" else "One step of the depth buffer, by theory",
                  grouping.origin_of(rows), [Panel(title) for title in arranged.panels],
                  scales.around(look.with_unit("distance"), distances, is_log), gaps, legend_of(rows, arranged))
    figure, all_axes = sheet.make(look)
    for axes, curves in zip(all_axes, arranged.panels.values()):
        hatch_limit(axes, [row for curve in curves.values() for row in curve], gaps.low, relative)
        draw_curves(axes, curves, arranged, column, relative)
    return figure
