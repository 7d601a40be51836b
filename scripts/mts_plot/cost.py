"""Each technique's time as a multiple of standard's, a panel for each workload."""
from operator import itemgetter

from matplotlib.figure import Figure

from . import style
from .table import Row

HATCHES = ["", "///", "...", "xxx", "\\\\\\", "---"]


def draw(rows: list[Row]) -> Figure:
    labels = list(style.group(rows, style.technique_label))
    formats = list(style.group(rows, itemgetter("format"), len(HATCHES)))
    panels = style.group(rows, itemgetter("workload"), style.MAX_PANELS)
    size = (2.6 * len(panels) + 3.5, len(labels) * (0.16 + 0.1 * len(formats)) + 2)
    figure = style.make_figure(rows, "Time as a multiple of standard's (median and spread)", size)
    thickness = 0.8 / len(formats)
    widest = max(row["ratio"] or 1 for row in rows)
    all_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    bars = {}
    for axes, (workload, own) in zip(all_axes, panels.items()):
        for row in own:
            index = formats.index(row["format"])
            place = labels.index(style.technique_label(row)) - 0.4 + thickness * (index + 0.5)
            ratio = row["ratio"] or 0
            error = ratio * abs(row.get("spread") or 0) / 2
            bars[row["format"]] = axes.barh(place, ratio, thickness, xerr=error, color=style.COLOURS[index],
                                            hatch=HATCHES[index], edgecolor="white", error_kw={"linewidth": 0.8})
            axes.text(ratio + error + widest * 0.02, place, f"{ratio:.2f}" if ratio else row.get("status", "no value"),
                      va="center", fontsize=7)
        axes.axvline(1, color="grey", linewidth=0.7)
        axes.set(title=style.printable(workload), xlim=(0, widest * 1.3), xlabel="times standard")
    all_axes[0].set_yticks(range(len(labels)), labels)
    all_axes[0].invert_yaxis()
    style.add_legend(all_axes[-1], [(bar, name) for name, bar in bars.items()], **style.BESIDE)
    return figure
