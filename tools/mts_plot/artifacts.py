"""A panel for each scene: the techniques that go wrong in it, against the setting that the scene sweeps."""
import math
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from . import grouping, style
from .scales import labels_of
from .sheet import Look, Panel, Sheet
from .table import BadInput, Row

SWEPT = {"interpolation": "subdivisions", "behind-camera": "subdivisions", "seam": "overlap", "blend": "overlap",
         "jitter": "origin_offset"}
MAX_CELLS = 5000
MAX_COLUMNS = 40

Counts = tuple[int | None, ...]  # of wrong pixels, for each value that is swept; None if it was not measured


@dataclass
class Scene:
    panel: Panel
    counts: list[Counts]


def counts_of(rows: list[Row], swept: str, values: list[float]) -> Counts:
    """A row to which the setting does not apply stands for all its values."""
    found = {value: [row["wrong_pixels"] for row in own if row["wrong_pixels"] is not None]
             for value, own in grouping.group(rows, lambda row: row.get(swept)).items()}
    return tuple(max(found.get(value, found.get(None, [])), default=None) for value in values)


def joined_rows(by_format: dict[str, Counts], label: str, all_formats: int) -> list[tuple[str, Counts]]:
    """Formats that give the same counts share a row."""
    formats: dict[Counts, list[str]] = {}
    for name, counts in by_format.items():
        formats.setdefault(counts, []).append(style.printable(name))
    return [(label if len(names) == all_formats else f"{label}, {' '.join(names)}", counts)
            for counts, names in formats.items()]


def scene_of(name: str, rows: list[Row]) -> Scene:
    swept = SWEPT.get(name, "")
    values = sorted({float(row[swept]) for row in rows if row.get(swept) is not None}) or [0.0]
    if len(values) > MAX_COLUMNS:
        raise BadInput(f"{len(values)} values of {swept} are past the limit of {MAX_COLUMNS}; plot fewer at a time")
    formats = len({row["format"] for row in rows})
    extras = [column for column in ("transform", "source") if len({row.get(column) for row in rows}) > 1]
    shown: list[tuple[str, Counts]] = []
    sound: list[str] = []
    by_extras = grouping.group(rows, lambda row: tuple(style.printable(row[column] or "") for column in extras))
    for words, kin in by_extras.items():
        counts = {label: {key: counts_of(cells, swept, values)
                          for key, cells in grouping.group(own, itemgetter("format")).items()}
                  for label, own in grouping.group(kin, grouping.technique_label).items()}
        first = next(iter(counts.values()))
        if len(counts) > 2 and all(own == first for own in counts.values()):
            counts = {f"all {len(counts)} techniques": first}
        for label, by_format in counts.items():
            lines = joined_rows(by_format, ", ".join([label, *words]), formats)
            faulty = [line for line in lines if any(count != 0 for count in line[1])]
            shown += faulty
            sound += [] if faulty else [lines[0][0]]
    if sound:
        shown.append((sound[0] if len(sound) == 1 else f"{len(sound)} {'others' if shown else 'techniques'}",
                      (0,) * len(values)))
    is_swept = len(values) > 1
    return Scene(Panel(style.printable(name), [label for label, _ in shown], labels_of(values) if is_swept else [""],
                       swept.replace("_", " ") if is_swept else ""), [counts for _, counts in shown])


def fill(axes: Any, scene: Scene, most: int, font_size: float) -> None:
    axes.tick_params(length=0)
    for down, counts in enumerate(scene.counts):
        for across, count in enumerate(counts):
            strength = 0.12 + 0.6 * math.log1p(count) / math.log1p(most) if count else 0
            axes.add_artist(Rectangle((across - 0.5, down - 0.5), 1, 1, facecolor=style.COLOURS[1],
                                      alpha=strength, edgecolor="white"))
            axes.text(across, down, "–" if count is None else str(count), ha="center", va="center",
                      color="black" if count else "#777777", fontsize=font_size * 0.9)


def draw(rows: list[Row], look: Look) -> Figure:
    scenes = [scene_of(name, own) for name, own in grouping.group(rows, itemgetter("scene")).items()]
    counts = [count for scene in scenes for line in scene.counts for count in line]
    if len(counts) > MAX_CELLS or len(scenes) > grouping.MAX_PANELS:
        raise BadInput(f"past the limit of {MAX_CELLS} counts or {grouping.MAX_PANELS} scenes; plot fewer at a time")
    most = max(filter(None, counts), default=1)
    width = max(len(scene.panel.columns) * (max(map(style.width_of, [str(most), *scene.panel.columns])) + 0.6)
                for scene in scenes)
    note = "A dash was not measured. " if None in counts else ""
    sheet = Sheet("Wrong pixels in each scene's worst frame", note + grouping.origin_of(rows),
                  [scene.panel for scene in scenes], least_width=width)
    figure, all_axes = sheet.make(look)
    for axes, scene in zip(all_axes, scenes):
        fill(axes, scene, most, sheet.font_size)
    return figure
