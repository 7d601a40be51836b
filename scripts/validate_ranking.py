#!/usr/bin/env python3
"""Measure how much the list of distances changes a ranking. Exits 1 if one list's winner is behind on another."""
import argparse
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tools"))

from mts_plot import table  # noqa: E402

SWEEP = "measure -q -t all -f d24,d32f --k 1,0.001 --layers 2,3,5,10,15,30".split()
LISTS = ["", "1.1:9e8:100", "1.1:9e8:61", "1.3:7e8:30", "1.05:9.5e8:23", "1.2:8e8:10", "1.15:8.5e8:9", "1.1:9e8:4"]
# A set-up that needs a gap of a thousandth of the distance is worst at an end of the list, and so follows that end.
USEFUL_SHARE = 1e-3


def measured(folder: Path) -> list[Path]:
    paths = [folder / f"{index}.csv" for index in range(len(LISTS))]
    for path, distances in zip(paths, LISTS):
        subprocess.run([table.find_program(), *SWEEP, *(["--distances", distances] if distances else []), "-o", path],
                       check=True)
    return paths


def report(paths: list[Path]) -> int:
    runs: dict[tuple[str, str], list[table.Row]] = defaultdict(list)
    for path in paths:
        for score in table.read(path).setups:
            runs[score["format"], score["technique_label"]].append(score)
    useful = {name: own for name, own in runs.items() if all(0 < (run["worst"] or 0) < USEFUL_SHARE for run in own)}

    def spread(own: list[table.Row], column: str) -> float:
        return float(max(run[column] for run in own) / min(run[column] for run in own))

    print(f"{len(paths)} lists, {len(runs)} set-ups, {len(useful)} of them with gaps under "
          f"{USEFUL_SHARE} of the distance.")
    for column, words in (("worst", "as measured"), ("could_be", "allowing for missed boundaries and powers of two")):
        spreads = sorted(spread(own, column) for own in useful.values())
        print(f"Highest worst gap over lowest, {words}: {spreads[len(spreads) // 2]:.2f} at the median, "
              f"{spreads[-1]:.2f} at most.")
    overturned = 0
    for depth_format in sorted({name[0] for name in runs}):
        leaders = [{label for (own_format, label), own in runs.items()
                    if own_format == depth_format and own[index]["leads"] == "yes"} for index in range(len(paths))]
        for names in leaders:
            print(f"  {depth_format}: {', '.join(sorted(names))}")
        overturned += sum(len(names) == 1 and not all(names <= other for other in leaders) for names in leaders)
    print(f"Winners that another list overturns: {overturned}.")
    return 1 if overturned else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="*", help="one sweep at several lists (default: measure them)")
    with tempfile.TemporaryDirectory() as folder:
        return report(parser.parse_args().results or measured(Path(folder)))


if __name__ == "__main__":
    sys.exit(main())
