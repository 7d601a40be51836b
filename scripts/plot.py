#!/usr/bin/env python3
"""Plot a result of mts measure, predict, cost or artifacts as PNG, SVG or PDF."""
import argparse
import importlib.util
import os
import sys
from pathlib import Path

SYSTEM_PYTHON = "/usr/bin/python3"
ENDINGS = (".png", ".svg", ".pdf")


def require_matplotlib() -> None:
    """Debian's matplotlib serves Debian's own Python, which need not be the first on PATH."""
    if importlib.util.find_spec("matplotlib"):
        return
    if os.path.exists(SYSTEM_PYTHON) and "MTS_PLOT_RETRIED" not in os.environ:
        os.execve(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv], {**os.environ, "MTS_PLOT_RETRIED": "1"})
    print("error: matplotlib is missing; install python3-matplotlib", file=sys.stderr)
    sys.exit(3)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, help="a result CSV")
    parser.add_argument("-o", "--output", type=Path, help="the picture (default: the CSV's name, as PNG)")
    parser.add_argument("--relative", action="store_true", help="plot the gap divided by the distance")
    arguments = parser.parse_args()
    arguments.output = arguments.output or arguments.result.parent / (arguments.result.stem + ".png")
    if arguments.output.suffix.lower() not in ENDINGS:
        parser.error(f"the output must end in one of {', '.join(ENDINGS)}")
    if arguments.output.resolve() == arguments.result.resolve():
        parser.error("the output would overwrite the result")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    require_matplotlib()
    sys.dont_write_bytecode = True
    from mts_plot import artifacts, cost, separation, style, table

    try:
        command, rows = table.read(arguments.result)
        if command == "scan":
            raise table.BadInput("a scan has no plot; `mts report` shows it")
        if command == "cost":
            figure = cost.draw(rows)
        elif command == "artifacts":
            figure = artifacts.draw(rows)
        else:
            figure = separation.draw(rows, command == "measure", arguments.relative)
    except table.BadInput as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 3
    try:
        style.save(figure, arguments.output)
    except OSError as error:
        print(f"error: cannot write {arguments.output}: {error.strerror}; choose another place", file=sys.stderr)
        return 3
    return 0


if __name__ == "__main__":
    sys.exit(main())
