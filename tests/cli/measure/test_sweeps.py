"""Sweeps, and their summaries. The rules of a ranking are tested on rows, in conclusions_test.cpp."""
import re

import pytest

from support import NO_CLIP_CONTROL, SMALL, mts, rows


def summary(line, env=None):
    return mts(f"{line} -o out.csv", env=env).stderr


def test_with_safe_it_ranks_by_safe_and_counts_the_rows_without():
    line = f"measure -t layered -f d24 --layers 2,15 --safe --distances 2:65536:16 {SMALL}"
    text = summary(line)
    lacking = [row for row in rows(line) if not row["safe"]]
    assert lacking and f"{len(lacking)} of the 32 rows have no safe gap" in text
    assert "nothing wins" in text and "worst safe/distance" in text and "layered x2 at 31600" in text
    assert "layered x15 wins: at worst, the safe gap" in summary(f"{line} --overlap 0.01")


def test_it_says_what_the_winner_needs_and_what_wins_without_that():
    line = f"measure -t reversed,log-fragment,standard -f d32f --api gles --distances 3:3e6:7 {SMALL}"
    text = summary(line)
    assert "reversed wins" in text and "macOS and plain OpenGL ES 3.0 lack it" in text
    assert "Without clip control: on d32f, log-fragment k=1 wins" in text
    flag = re.search("add (--clip-range [a-z-]+)", text)[1]
    assert "log-fragment k=1 wins" in summary(f"{line} {flag}", NO_CLIP_CONTROL)
    assert "Not ranked where they are unsupported: reversed." in summary(line, NO_CLIP_CONTROL)


@pytest.mark.parametrize("options, column, values", [
    ("-t standard --near 0.1,1,10", "near", [0.1, 1, 10]), ("-t standard --near 0.1:1:3", "near", [0.1, 0.316, 1]),
    ("-t standard --near 5 --near 2", "near", [2]), ("-t standard --ortho 5 --near=-10:10:3", "near", [-10, 0, 10]),
    ("-t log-vertex --k 1e-3:1e3:7,5", "k", [0.001, 0.01, 0.1, 1, 10, 100, 1000, 5]),
    ("-t log-vertex --k 1:1.002:3", "k", [1, 1.0009995, 1.002]),
    ("-t layered --layers 2:30:8", "layers", [2, 3, 4, 6, 9, 14, 20, 30]),
    ("-t layered --layers 2:6:9", "layers", [2, 3, 4, 5, 6])])
def test_a_setting_sweeps_over_a_list_or_a_range(options, column, values):
    assert [float(row[column]) for row in rows(f"predict -f d24 --distances 50 {options}")] == pytest.approx(values)


def test_near_planes_share_their_distances_and_each_row_is_that_of_a_run_alone():
    line = f"measure -t standard -f d24 --far 100 {SMALL}"
    swept = rows(f"{line} --near 0.1,10")
    distances = [row["distance"] for row in swept[:4]]
    assert distances == ["10.05", "20", "40", "80"] and {row["status"] for row in swept} == {"ok"}
    assert swept[:4] == rows(f"{line} --near 0.1 --distances {','.join(distances)}")
    done = mts(f"{line} --near 0.1,10")
    assert "standard near=0.1" in done.stdout and "standard near=10 wins" in done.stderr


@pytest.mark.parametrize("line, words", [
    ("check --near 0.1,1 --distance 9 --gap 1", "Only `measure` and `predict` sweep it"),
    ("measure --near 1:2:3 --renderer false", "not with --renderer"), ("predict --near 0:1:3", "greater than 0"),
    ("predict -t layered --layers 2:99:3", "limit of 64"), ("predict -t log-vertex --k 1:2:99999", "limit of 10000"),
    ("predict --near 1:900:9000", "limit of 10000"), ("predict -t layered --layers 2.5:9:3", "whole number")])
def test_a_bad_sweep_is_named(line, words):
    assert words in mts(line, 2).stderr
