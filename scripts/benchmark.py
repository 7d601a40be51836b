#!/usr/bin/env python3
"""Check the speed targets, each as a ratio within this run. Exits 1 if one is missed."""
import argparse
import csv
import os
import re
import sys
import tempfile
from pathlib import Path

from mts_benchmark.models import snow_on_hills, stack
from mts_benchmark.timing import Run, interleaved, report, run, shards, time_process, write_rows

ROOT = Path(__file__).resolve().parent.parent
ADVISE = ["advise", "--near", "0.1", "--far", "1e5", "--distance", "5000", "--gap", "0.05"]
CHECK = ["check", "--preset", "threejs", "--distance", "500", "--gap", "5"]


def time_compare(program: Path, rows: list[dict[str, str]], count: int) -> Run:
    """On a real result's rows, repeated at slightly greater distances."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            for index in range(count):
                row = rows[index % len(rows)]
                writer.writerow({**row, "distance": float(row["distance"]) * (1 + index // len(rows) * 1e-4)})
        return time_process([program, "compare", path, path])


def waits_a_point(program: Path, command: list[str]) -> float:
    timed = run(program, [*command, "--jobs", "1"])
    return int(re.findall(r"(\d+) waits", timed.printed)[0]) / len(timed.rows)


def against_release(program: Path, release: Path) -> bool:
    """In turns of a twelfth of the paper's experiment, on one core, beside a bare loop of the same draws."""
    ours = theirs = floor = 0.0
    unchanged = True
    with tempfile.TemporaryDirectory() as folder:
        for _, command in shards(program, ["measure", "--jobs", "1"], 12):
            new, old = run(program, command), run(release, command)
            ours, theirs = ours + new.seconds, theirs + old.seconds
            floor += time_process([program.parent / "tests" / "bare_loop",
                                   write_rows(Path(folder, "part.csv"), new.rows)]).seconds
            unchanged &= all(a[name] == b[name] for a, b in zip(new.rows, old.rows, strict=True)
                             for name in ("status", "mts", "fights_at", "fight_pose"))
    detail = (f"{theirs:.1f} s against {ours:.1f} s; the bare loop takes {floor:.1f} s; "
              f"brackets {'unchanged' if unchanged else 'CHANGED'}")
    return report("release c72c055 / this build", theirs / ours, "at least", 1.15, detail) and unchanged


def scans(program: Path) -> list[bool]:
    def scan(model: Path) -> Run:
        return run(program, ["scan", str(model), "--preset", "threejs"])

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, paper, large = (scan(snow_on_hills(folder, 100_000)), run(program, ["measure"]),
                               scan(snow_on_hills(folder, 1_000_000)))
        low, high = scan(stack(folder, 1000)), scan(stack(folder, 10_000))
    return [report("scan of 1e6 triangles / measure", large.seconds / paper.seconds, "at most", 3,
                   f"{large.seconds:.1f} s against {paper.seconds:.1f} s"),
            report("peak memory of that scan, MB", large.peak_megabytes, "at most", 1000),
            report("scan, 1e6 / 1e5 triangles", large.seconds / small.seconds, "at most", 15),
            report("scan, 10,000 / 1,000 coincident copies", high.seconds / low.seconds, "at most", 15,
                   f"{high.seconds:.1f} s")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mts", type=Path, default=ROOT / "build" / "mts", help="the program to time")
    parser.add_argument("--against", type=Path, help="the program of release c72c055, from its own scripts/build")
    parser.add_argument("--skip-readback", action="store_true", help="leave out the one run that takes minutes")
    arguments = parser.parse_args()
    if not arguments.mts.exists():
        parser.error(f"{arguments.mts} does not exist; run scripts/build -DMTS_TESTS=ON first")

    run(arguments.mts, ["measure", "--distances", "2"])  # fills the driver's shader cache

    def against_paper(program: Path, command: list[str]) -> tuple[Run, float, str]:
        """The paper's experiment runs before and after, since a shared machine's speed drifts."""
        other = run(program, command)
        papers.append(run(arguments.mts, ["measure"]))
        paper = (papers[-2].seconds + papers[-1].seconds) / 2
        return other, other.seconds / paper, f"{other.seconds:.1f} s against {paper:.1f} s"

    papers = [run(arguments.mts, ["measure"])]
    print(papers[0].rows[0]["renderer"], papers[0].rows[0]["driver"], f"{os.cpu_count()} cores", sep="; ")
    met = [report("frames a resolved point", papers[0].frames_a_point(), "at most", 160),
           report("peak memory of a worker, MB", papers[0].peak_megabytes, "at most", 300)]
    if not arguments.skip_readback:
        slow, ratio, detail = against_paper(arguments.mts, ["measure", "--method", "readback"])
        met.append(report("readback / fast", ratio, "at least", 20, f"{detail}; {slow.frames_a_point():.0f} frames"))
    for what, command, most in (("measure --safe", ["measure", "--safe"], 8), ("check", CHECK, 0.25),
                                ("advise", ADVISE, 2), ("advise on planes", [*ADVISE, "--geometry", "planes"], 1),
                                ("artifacts", ["artifacts"], 1), ("cost", ["cost"], 1)):
        last, ratio, detail = against_paper(arguments.mts, command)
        met.append(report(f"{what} / measure", ratio, "at most", most, detail))
    overdraw = {row["technique"]: float(row["ratio"] or "nan") for row in last.rows if row["workload"] == "overdraw"}
    met.append(report("overdraw: log-fragment / standard", overdraw["log-fragment"], "at least", 2))
    met.append(report("overdraw: reversed / standard", overdraw["reversed"], "at most", 1.3))
    for command, most in ((["measure"], 20), (["measure", "--safe"], 40)):
        waits = waits_a_point(arguments.mts, command)
        met.append(report(f"waits a point in {' '.join(command)}", waits, "at most", most))
    if arguments.against:
        met.append(against_release(arguments.mts, arguments.against))
    met += scans(arguments.mts)
    met.append(report("peak memory of a worker at 3840x2160, MB",
                      run(arguments.mts, [*CHECK, "--viewport", "3840x2160"]).peak_megabytes, "at most", 300))

    many, repeated = interleaved(shards(arguments.mts, ["measure", "--distances", "2:5e8:300"], 10),
                                 [(arguments.mts, ["measure", "--distances", "2:5e8:30"])] * 10)
    few = repeated.seconds / 10
    met.append(report("300 distances / 30 distances", many.seconds / few, "at most", 11,
                      f"{many.seconds:.1f} s against {few:.1f} s; {many.frames_a_point():.0f} frames"))
    met.append(report("peak memory with 300 distances, MB", many.peak_megabytes, "at most", 300))

    small, large = (time_compare(arguments.mts, papers[0].rows, count) for count in (100_000, 1_000_000))
    met.append(report("compare, 1e6 / 1e5 rows: time", large.seconds / small.seconds, "at most", 13,
                      f"{large.seconds:.1f} s"))
    met.append(report("compare, 1e6 / 1e5 rows: memory", large.peak_megabytes / small.peak_megabytes, "at most", 11,
                      f"{large.peak_megabytes:.0f} MB"))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
