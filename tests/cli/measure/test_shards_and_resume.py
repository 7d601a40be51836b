"""Shards and interrupted runs."""
import os
import random
import resource
import shutil
import signal
import time
from pathlib import Path

import pytest

from support import EARLIER, SMALL, SOFTPIPE, mts, read, rows, start, wait_for, where, write

PLAN = "measure -t standard,reversed,log-fragment --distances 2:5e8:20 --kernel 100 --poses 41"
JOURNAL = Path("out.csv.partial")


@pytest.fixture(scope="module")
def whole(result_of):
    return result_of("fleet", PLAN)


def finished_points():
    return max(JOURNAL.read_bytes().count(b"\n") - 1, 0) if JOURNAL.exists() else 0


def workers_of(process):
    return [int(pid) for pid in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def assert_resumes(whole):
    kept = finished_points()
    assert kept > 0 and f"{kept} of 120 points are done" in mts(f"{PLAN} --resume -o out.csv").stderr
    assert Path("out.csv").read_bytes() == whole.read_bytes() and not JOURNAL.exists()


def test_shards_are_even_and_merge_into_the_bytes_of_one_run(whole):
    for index in (1, 2, 3):
        mts(f"{PLAN} --shard {index}/3 -o {index}.csv")
    # The split knows theory alone, and 40 points do not average out each search's luck: 2,435 to 3,280 frames.
    frames = [sum(int(row["frames"]) for row in read(f"{index}.csv")) for index in (1, 2, 3)]
    assert max(frames) < 1.4 * min(frames)
    # Resolved points take the time, and those that write gl_FragDepth the most.
    for cells in ({"status": "ok"}, {"technique": "log-fragment"}):
        shares = [len(where(read(f"{index}.csv"), **cells)) for index in (1, 2, 3)]
        assert max(shares) - min(shares) <= 2
    mts("merge 3.csv 1.csv 2.csv -o out.csv")
    assert Path("out.csv").read_bytes() == whole.read_bytes()

    first = read("2.csv")[0]
    error = mts("merge 1.csv 3.csv -o out.csv", 2).stderr
    assert "missing points" in error and f"standard on d24 at {first['distance']}" in error
    assert "repeated points" in mts("merge 1.csv 2.csv 3.csv 2.csv -o out.csv", 2).stderr
    write("edited.csv", [{**first, "mts": 123}])
    error = mts("merge 1.csv 2.csv 3.csv edited.csv -o out.csv", 2).stderr
    assert "1 conflicting point" in error and "rounded or edited" in error
    write("edited.csv", [{**first, "renderer": "other"}])
    assert "conflicting renderer" in mts("merge 1.csv edited.csv", 2).stderr
    mts(f"{PLAN} --near 0.5 --shard 2/60 -o other.csv")
    assert "conflicting plans" in mts("merge 1.csv other.csv", 2).stderr
    assert Path("out.csv").read_bytes() == whole.read_bytes()
    mts(f"compare {whole} 1.csv", 1)
    assert "mts merge" in mts(f"compare 1.csv {whole}", 2).stderr


def test_the_papers_shards_draw_nearly_equal_numbers_of_frames(paper_file):
    paper = read(paper_file)
    # The split does not depend on the poses, so one is enough to learn it.
    frames = [sum(int(paper[int(row["point"]) - 1]["frames"]) for row in rows(f"measure --poses 1 --shard {index}/3"))
              for index in (1, 2, 3)]
    assert max(frames) < 1.25 * min(frames)


def test_more_shards_than_points_still_merge():
    line = f"measure -t standard -f d24 --distances 9 {SMALL}"
    for index in (1, 2):
        mts(f"{line} --shard {index}/2 -o {index}.csv")
    assert mts("merge 1.csv 2.csv").stdout == mts(f"{line} -o -").stdout


def test_twenty_kills_at_random_moments_lose_nothing(whole):
    dice = random.Random(5)
    for kill in range(20):
        if kill % 5 == 0:
            if kill > 0:
                shutil.copy(EARLIER, "out.csv")
            JOURNAL.unlink(missing_ok=True)
        before = finished_points()
        with start(f"{PLAN} -o out.csv" + (" --resume" if JOURNAL.exists() else "")) as process:
            # Some during start-up, and most among the points.
            if kill % 5 != 1:
                goal = before + dice.randint(1, 8)
                wait_for(lambda: finished_points() >= goal)
            time.sleep(dice.uniform(0, 0.02))
            workers = workers_of(process)
            process.send_signal(dice.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGINT, signal.SIGTERM]))
            assert process.wait() < 0
            wait_for(lambda: not any(map(is_running, workers)))
        assert finished_points() >= before
        assert not Path("out.csv").exists() or Path("out.csv").read_bytes() == EARLIER.read_bytes()
        if kill % 5 == 4:
            assert_resumes(whole)


def test_a_full_disk_keeps_the_finished_points_and_they_cannot_pass_for_a_result(whole):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))

    error = mts(f"{PLAN} -o out.csv", 3, {"MESA_SHADER_CACHE_DISABLE": "true"}, preexec_fn=limit_file_size).stderr
    assert "free some space" in error and "--resume" in error and not Path("out.csv").exists()
    truncated = JOURNAL.read_bytes()
    Path("part.csv").write_bytes(truncated[:truncated.rindex(b"\n") + 1])
    for line in (f"compare part.csv {whole}", f"compare {whole} part.csv", "report part.csv"):
        assert "did not finish" in mts(line, 2).stderr
    assert "missing" in mts("merge part.csv", 2).stderr

    for other, env in (("--near 0.5", {}), ("--safe", {}), ("-t linear", {}), ("", SOFTPIPE)):
        assert "cannot resume" in mts(f"{PLAN} {other} --resume -o out.csv", 2, env).stderr
    assert_resumes(whole)


@pytest.mark.parametrize("fault, words", [(signal.SIGSTOP, "timed out"), (signal.SIGSEGV, "a worker died")])
def test_a_hung_or_lost_driver_exits_3_and_leaves_no_worker(whole, fault, words):
    with start(f"{PLAN} -j 2 --timeout 3 -o out.csv") as process:
        wait_for(lambda: finished_points() > 2)
        workers = workers_of(process)
        os.kill(workers[0], fault)
        assert words in process.stderr.read() and process.wait() == 3
    assert not any(map(is_running, workers))
    assert_resumes(whole)


def test_resume_accepts_a_whole_result_only_from_the_same_settings(whole):
    shutil.copy(whole, "out.csv")
    assert "120 of 120" in mts(f"{PLAN} --resume -o out.csv").stderr
    mts(f"{PLAN} --poses 7 --resume -o out.csv", 2)
    assert Path("out.csv").read_bytes() == whole.read_bytes() and not JOURNAL.exists()


def test_another_versions_points_are_measured_again(whole):
    write("out.csv", [{**row, "tool_version": "1.0.0"} for row in read(whole)])
    assert "120 rows are from another version" in mts(f"{PLAN} --resume -o out.csv").stderr
    assert Path("out.csv").read_bytes() == whole.read_bytes()


def test_a_second_run_neither_shares_nor_discards_a_journal():
    with start(f"{PLAN} -o out.csv") as process:
        wait_for(lambda: finished_points() > 2)
        process.send_signal(signal.SIGSTOP)
        error = mts(f"{PLAN} -o out.csv", None).stderr
        process.kill()
    assert "another run" in error
    kept = finished_points()
    mts(f"measure -t standard --distances 9 {SMALL} -o out.csv")
    assert len(read("out.csv.partial.old")) == kept
