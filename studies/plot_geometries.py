#!/usr/bin/env python3
"""Plot how much wider a gap surfaces need than the paper's planes, from results of `mts measure --safe` on both."""
import argparse
import sys
from operator import itemgetter
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tools"))

from plot import require_matplotlib  # noqa: E402


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="+", help="a CSV for each renderer, with rows of both geometries")
    parser.add_argument("-o", "--output", type=Path, required=True)
    arguments = parser.parse_args()
    require_matplotlib()
    from matplotlib.figure import Figure
    from mts_plot import grouping, style, table

    figure = Figure(figsize=(4.2 * len(arguments.results) + 2, 5.2), layout="constrained")
    panels = figure.subplots(1, len(arguments.results), sharex=True, sharey=True, squeeze=False)[0]
    for axes, path in zip(panels, arguments.results):
        rows = table.read(path).rows
        setups = grouping.group(rows, lambda row: f"{grouping.technique_label(row)} on {row['format']}")
        sizes = sorted({row["triangle_size"] for row in rows if row["triangle_size"]})
        for place, own in enumerate(setups.values()):
            by_size = grouping.group(own, itemgetter("triangle_size"))
            planes = by_size[None][0]["safe"]
            ratios = [by_size[size][0]["safe"] / planes if planes and by_size[size][0]["safe"] else None
                      for size in sizes]
            for index, ratio in enumerate(ratios):
                look = {**style.line_style(index), "linestyle": "", "markersize": 7}
                if ratio is None:
                    axes.plot(0.985 - 0.03 * index, place, "x", color=look["color"],
                              transform=axes.get_yaxis_transform())
                else:
                    axes.plot(ratio, place, **look, label=f"triangles up to {sizes[index]:g}" if place == 0 else None)
        axes.axvline(1, color="grey", linewidth=0.8)
        axes.grid(color="#e4e4e4")
        axes.set(xscale="log", xlabel="safe gap of surfaces / of planes", ylim=(len(setups) - 0.5, -0.5),
                 title="ANGLE on SwiftShader" if "SwiftShader" in rows[0]["renderer"]
                 else rows[0]["renderer"].split(" (")[0])
        axes.set_yticks(range(len(setups)), list(setups))
        axes.xaxis.set_minor_formatter(lambda value, _: "")
    panels[0].plot([], [], "x", color="grey", label="no gap is safe")
    panels[0].legend(fontsize=9)
    camera = next(row for row in rows if row["triangle_size"])
    figure.suptitle(f"At {camera['distance']:g}, with near {camera['near']:g}, far {camera['far']:g}, "
                    f"{camera['viewport']} and {camera['fov']:g} degrees\n(software rendering, not a GPU)", fontsize=11)
    style.save(figure, arguments.output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
