"""Runs the program, and holds figures to their targets."""
import csv
import math
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

Words = list[str | Path]

SHORTEST_TURN = 0.1
OUTPUT = "RESULT.csv"  # among a command's words, it stands for the file whose rows are wanted


@dataclass
class Run:
    seconds: float
    processor_seconds: float  # of all its processes
    peak_megabytes: float  # of the largest process
    rows: list[dict[str, str]]
    printed: str

    def frames_a_point(self) -> float:
        return statistics.mean(int(row["frames"]) for row in self.rows if row["status"] == "ok")


class Timed:
    """A command and its workers, which run only during their turns."""

    def __init__(self, words: Words, folder: Path) -> None:
        print(Path(words[0]).name, *words[1:], file=sys.stderr)
        self.words = words
        self.output, self.log = folder / "result.csv", folder / "log"
        self.child: subprocess.Popen[bytes] | None = None
        self.seconds = 0.0
        self.result: Run | None = None

    def take_turn(self, seconds: float) -> None:
        start = time.perf_counter()
        if self.child is None:
            with self.log.open("w") as log:
                self.child = subprocess.Popen([self.output if word == OUTPUT else word for word in self.words],
                                              stdout=log, stderr=log, start_new_session=True)
        os.killpg(self.child.pid, signal.SIGCONT)
        while time.perf_counter() - start < seconds:
            ended, status, usage = os.wait4(self.child.pid, os.WNOHANG)
            if ended:
                self.seconds += time.perf_counter() - start
                self.child.returncode = os.waitstatus_to_exitcode(status)
                return self.finish(self.child.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
            time.sleep(0.005)
        os.killpg(self.child.pid, signal.SIGSTOP)
        self.seconds += time.perf_counter() - start

    def finish(self, exit_code: int, processor_seconds: float, peak_megabytes: float) -> None:
        self.result = Run(self.seconds, processor_seconds, peak_megabytes, [], self.log.read_text(encoding="utf-8"))
        # These exit 1 when they find what they are meant to.
        if exit_code not in ((0, 1) if {"scan", "advise"} & set(self.words) else (0,)):
            sys.exit(self.result.printed)
        if OUTPUT in self.words:
            with self.output.open(newline="", encoding="utf-8") as file:
                self.result.rows = list(csv.DictReader(file))

    def close(self) -> None:
        if self.child is not None and self.result is None:
            os.killpg(self.child.pid, signal.SIGKILL)


def in_turns(*commands: tuple[Words, float]) -> list[Run]:
    """Each command comes with the time that it may take, relative to the others, and gets turns of that length.

    So they end at about the same time, and the machine's drift falls on all alike.
    """
    unit = SHORTEST_TURN / min(share for _, share in commands)
    with ExitStack() as stack:
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in commands]
        runs = [stack.enter_context(closing(Timed(words, folder))) for (words, _), folder in zip(commands, folders)]
        while any(timed.result is None for timed in runs):
            for timed, (_, share) in zip(runs, commands):
                if timed.result is None:
                    timed.take_turn(unit * share)
    return [timed.result for timed in runs if timed.result]


@contextmanager
def on_one_core() -> Iterator[None]:
    """For commands that use one core. A shared machine's cores differ in speed, and each would keep to its own."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def alone(words: Words) -> Run:
    with tempfile.TemporaryDirectory() as folder, closing(Timed(words, Path(folder))) as timed:
        while timed.result is None:
            timed.take_turn(math.inf)
        return timed.result


def report(what: str, value: float, bound: str, target: float, detail: str = "") -> bool:
    met = value >= target if bound == "at least" else value <= target
    print(f"{what:<52}{value:>8.2f}   {bound} {target:<5g} {'met' if met else 'MISSED':<7}{detail}", flush=True)
    return met


def show(what: str, value: float) -> None:
    """For a figure that has no target."""
    print(f"{what:<52}{value:>8.2f}", flush=True)


def write_rows(path: Path, rows: list[dict[str, str]]) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
