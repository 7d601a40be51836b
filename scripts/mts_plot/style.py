"""What all the figures share: colours, labels, titles and saving."""
import io
import os
import textwrap
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

import matplotlib
from matplotlib.figure import Figure

from .table import BadInput, Row

Key = TypeVar("Key", bound=Hashable)

# Okabe and Ito's palette for the colour-blind, without its yellow, which is faint on white.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = "os^DPv*h<>p"
BESIDE = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "frameon": False, "fontsize": 9}
MAX_CURVES = 100
MAX_PANELS = 24

# Settings that can tell two curves of one technique apart.
VARIANTS = "clip_range near far fov ortho tilt origin_offset transform polygon_offset samples overlap viewport " \
           "api precision geometry triangle_size subpixel_bits renderer".split()

# Names are text, never TeX; and the same rows give the same SVG.
matplotlib.rcParams.update({"text.parse_math": False, "svg.hashsalt": "mts", "svg.fonttype": "none"})


def line_style(index: int) -> dict[str, Any]:
    """No two curves differ in colour alone. Markers are hollow and of two sizes, since curves often coincide."""
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)],
            "markersize": 3.5 if index % 2 else 6.5, "markerfacecolor": "none",
            "linestyle": ["-", "--", "-."][index // len(COLOURS) % 3], "linewidth": 1.3}


def group(rows: list[Row], key: Callable[[Row], Key], limit: int = MAX_CURVES) -> dict[Key, list[Row]]:
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    if len(groups) > limit:
        raise BadInput(f"{len(groups)} curves or panels are past the limit of {limit}; plot fewer at a time")
    return groups


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text[:100])


def technique_label(row: Row) -> str:
    return printable(row["technique_label"].lower())


def add_labels(rows: list[Row]) -> None:
    """Gives each row a `label`, with the settings that tell it from others of its technique."""
    for label, kin in group(rows, technique_label).items():
        varying = [name for name in VARIANTS if len({row.get(name) for row in kin}) > 1]
        for row in kin:
            row["label"] = printable(" ".join([label, *(f"{name}={row[name]}" for name in varying)]))


def tick_label(value: float, _position: int) -> str:
    """Plain, since the usual labels are TeX, and short enough to stand at every decade."""
    mantissa, exponent = f"{value:e}".split("e")
    return f"{value:g}" if abs(int(exponent)) <= 3 else f"{float(mantissa):g}e{int(exponent)}"


def use_log_axis(axis: Any) -> None:
    axis.set_major_formatter(tick_label)
    axis.set_minor_formatter(lambda value, _: "")


def add_legend(axes: Any, entries: list[tuple[Any, str]], **look: Any) -> None:
    """The labels go in afterwards, since matplotlib drops those that start with an underscore."""
    legend = axes.legend([handle for handle, _ in entries], ["x"] * len(entries), **look)
    for text, (_, label) in zip(legend.get_texts(), entries):
        text.set_text(printable(label))


def device_of(row: Row) -> str:
    """A real engine is its own driver, and the legend names it."""
    driver = None if row.get("format") == "engine" else row.get("driver")
    return ", ".join(filter(None, [row.get("renderer"), driver]))


def make_figure(rows: list[Row], title: str, size: tuple[float, float]) -> Figure:
    devices = dict.fromkeys(map(device_of, rows))
    origin = "; ".join(map(printable, list(devices)[:4]))
    if any(row.get("software") == "yes" for row in rows):
        origin += " (a software renderer, not a GPU)"
    if rows[0].get("part"):
        origin += f"; only {printable(rows[0]['part'])}"
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle("\n".join([title, *textwrap.wrap(origin, int(size[0] * 12))]), fontsize=11)
    return figure


def save(figure: Figure, path: Path) -> None:
    """Replaces the file in one step, so that a failure leaves the old picture."""
    kind = path.suffix.lower()[1:]
    picture = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(picture, format=kind, dpi=110, metadata=undated.get(kind))
    target = path.resolve()
    scratch = target.with_name(f"{target.name}.{os.getpid()}.tmp")
    try:
        scratch.write_bytes(picture.getvalue())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
