#!/usr/bin/env python3
"""Check the speed targets, each as a ratio within this run. Exits 1 if one is missed."""
import argparse
import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ADVISE = ["advise", "--near", "0.1", "--far", "1e5", "--distance", "5000", "--gap", "0.05"]
CHECK = ["check", "--preset", "threejs", "--distance", "500", "--gap", "5"]


@dataclass
class Run:
    seconds: float
    peak_megabytes: float  # of the largest process
    rows: list[dict[str, str]]

    def frames_a_point(self) -> float:
        return statistics.mean(int(row["frames"]) for row in self.rows if row["status"] == "ok")


def time_process(words: list[str | Path]) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            log.seek(0)
            sys.exit(log.read())
    return Run(seconds, usage.ru_maxrss / 1024, [])


def run(program: Path, arguments: list[str]) -> Run:
    print("mts", *arguments, file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "result.csv")
        timed = time_process([program, *arguments, "--quiet", "--output", output])
        with output.open(newline="", encoding="utf-8") as file:
            timed.rows = list(csv.DictReader(file))
    return timed


Job = tuple[Path, list[str]]


def shards(program: Path, command: list[str], count: int) -> list[Job]:
    return [(program, [*command, "--shard", f"{index + 1}/{count}"]) for index in range(count)]


def interleaved(first: list[Job], second: list[Job]) -> tuple[Run, Run]:
    """Each side's total. They take turns, so that the machine's drift falls on both alike."""
    totals = (Run(0, 0, []), Run(0, 0, []))
    for job, total in (turn for pair in zip(first, second, strict=True) for turn in zip(pair, totals)):
        timed = run(*job)
        total.seconds += timed.seconds
        total.peak_megabytes = max(total.peak_megabytes, timed.peak_megabytes)
        total.rows += timed.rows
    return totals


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


def report(what: str, value: float, bound: str, target: float, detail: str = "") -> bool:
    met = value >= target if bound == "at least" else value <= target
    print(f"{what:<44}{value:>8.2f}   {bound} {target:<5g} {'met' if met else 'MISSED':<7}{detail}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mts", type=Path, default=ROOT / "build" / "mts", help="the program to time")
    parser.add_argument("--against", type=Path, help="an earlier build, which this one must not be slower than")
    parser.add_argument("--skip-readback", action="store_true", help="leave out the one run that takes minutes")
    arguments = parser.parse_args()
    if not arguments.mts.exists():
        parser.error(f"{arguments.mts} does not exist; run scripts/build first")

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
    if arguments.against:
        ours, theirs = interleaved(shards(arguments.mts, ["measure"], 6), shards(arguments.against, ["measure"], 6))
        met.append(report("this build / earlier build", ours.seconds / theirs.seconds, "at most", 1.05,
                          f"{ours.seconds:.1f} s against {theirs.seconds:.1f} s"))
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
