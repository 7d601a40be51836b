#!/usr/bin/env python3
"""Make the pictures of docs/why.md, from real frames and measurements."""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tools"))

from plot import require_matplotlib  # noqa: E402

ROOT = Path(__file__).resolve().parent.parent
CAMERA = "--near 0.1 --far 10000"


def mts(line: str, *paths: Path) -> None:
    from mts_plot import table

    done = subprocess.run([table.find_program(), *line.split(), *paths], capture_output=True, text=True)
    if done.returncode > 1:  # a probe that fights exits 1
        sys.exit(done.stderr)


def frames(work: Path, picture: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.image import imread
    from mts_plot import style

    figure = Figure(figsize=(7, 2.3), layout="constrained")
    for axes, gap in zip(figure.subplots(1, 4), (0.05, 0.15, 0.3, 1)):
        mts(f"probe -t standard -f d24 {CAMERA} --distance 500 --gap {gap} --png", work / "frame.png")
        axes.imshow(imread(work / "frame.png"), interpolation="nearest")
        axes.set(xticks=[], yticks=[], title=f"gap {gap} m")
    figure.suptitle("A white plane 500 m away, and a black one behind it", fontsize=11)
    style.save(figure, picture)


def steps(work: Path, picture: Path) -> None:
    """With planes that face the camera, the least clean gap ends where the next depth value begins."""
    from matplotlib.figure import Figure
    from mts_plot import style, table

    figure = Figure(figsize=(7, 2.6), layout="constrained")
    for axes, start in zip(figure.subplots(3, 1), (20, 50, 100)):
        mts(f"measure -t standard -f d16 {CAMERA} --rotation 0 --poses 1 --kernel 4 --tolerance 0 "
            f"--distances {start}:{start + 5}:250 -o", work / "steps.csv")
        edges = {round(row["distance"] + row["mts"], 3) for row in table.read(work / "steps.csv").rows}
        axes.vlines(sorted(edges), 0, 1, color=style.COLOURS[0], linewidth=1)
        axes.set(xlim=(start, start + 5), ylim=(0, 1), yticks=[])
    axes.set_xlabel("distance from the camera (m)")
    figure.suptitle("Where the stored depth changes, in a 16-bit buffer with the near plane at 0.1 m", fontsize=11)
    style.save(figure, picture)


def curves(work: Path, picture: Path, title: str, options: str) -> None:
    mts(f"measure --far 10000 --distances 11:9000:20 {options} -o", work / "curves.csv")
    picture.unlink(missing_ok=True)
    subprocess.run([sys.executable, ROOT / "tools/plot.py", work / "curves.csv", "--title", title, "--unit", "m",
                    "--size", "7x3.6", "-o", picture], check=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / "docs" / "pictures")
    folder = parser.parse_args().folder
    require_matplotlib()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        frames(work, folder / "fight.png")
        steps(work, folder / "steps.png")
        curves(work, folder / "near.png", "The gap that is needed, for three near planes",
               "-t standard -f d24 --near 0.1,1,10")
        curves(work, folder / "techniques.png", "Three ways to store depth, with the near plane at 0.1 m",
               "-t standard,reversed,log-fragment --near 0.1")
    return 0


if __name__ == "__main__":
    sys.exit(main())
