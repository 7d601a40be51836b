"""Runs the program, and holds figures to their targets."""
import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    seconds: float
    peak_megabytes: float  # of the largest process
    rows: list[dict[str, str]]
    printed: str

    def frames_a_point(self) -> float:
        return statistics.mean(int(row["frames"]) for row in self.rows if row["status"] == "ok")


def time_process(words: list[str | Path]) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        child = subprocess.Popen(words, stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        log.seek(0)
        printed = log.read()
    # A scan exits 1 when it finds what it is meant to.
    if os.waitstatus_to_exitcode(status) not in ((0, 1) if "scan" in words else (0,)):
        sys.exit(printed)
    return Run(seconds, usage.ru_maxrss / 1024, [], printed)


def run(program: Path, arguments: list[str]) -> Run:
    print("mts", *arguments, file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "result.csv")
        timed = time_process([program, *arguments, "--output", output])
        with output.open(newline="", encoding="utf-8") as file:
            timed.rows = list(csv.DictReader(file))
    return timed


Job = tuple[Path, list[str]]


def shards(program: Path, command: list[str], count: int) -> list[Job]:
    return [(program, [*command, "--shard", f"{index + 1}/{count}"]) for index in range(count)]


def interleaved(first: list[Job], second: list[Job]) -> tuple[Run, Run]:
    """Each side's total. They take turns, so that the machine's drift falls on both alike."""
    totals = (Run(0, 0, [], ""), Run(0, 0, [], ""))
    for job, total in (turn for pair in zip(first, second, strict=True) for turn in zip(pair, totals)):
        timed = run(*job)
        total.seconds += timed.seconds
        total.peak_megabytes = max(total.peak_megabytes, timed.peak_megabytes)
        total.rows += timed.rows
    return totals


def report(what: str, value: float, bound: str, target: float, detail: str = "") -> bool:
    met = value >= target if bound == "at least" else value <= target
    print(f"{what:<44}{value:>8.2f}   {bound} {target:<5g} {'met' if met else 'MISSED':<7}{detail}", flush=True)
    return met


def write_rows(path: Path, rows: list[dict[str, str]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
