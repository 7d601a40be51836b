"""What holds for each release: its flags, its refusals, and the files that it wrote."""

import re
import sys

import pytest

from both import FEW, PRESETS, RELEASE, assert_agrees, released, run_both
from support import NO_DRIVER, ROOT, mts, read, run, write

REFUSED = ["", "mesure", "measure --neer 1", "measure --near 0", "measure --far 1", "measure --kernel 5000",
           "measure -t infinite --ortho 5", "measure --resume", "probe --gap 1", "check --distance 2e9 --gap 1",
           "measure --fragment-depth 0.5", "measure -o absent/out.csv", "measure --require-hardware",
           "measure --device nonesuch", "measure --samples 2", "compare absent.csv absent.csv", "view", "list -o ."]


@pytest.mark.parametrize("line", REFUSED)
def test_what_was_refused_has_the_same_exit_code(line):
    code = released(line).returncode
    assert code >= 2
    mts(line, code)


def test_no_driver_has_the_same_exit_code():
    assert run_both("measure", "-o {}.csv", NO_DRIVER) == 3


def test_every_released_flag_and_name_is_still_taken():
    for name in re.findall(r"^  ([a-z]+) ", released("--help", 0).stdout, re.MULTILINE):
        old, new = (set(re.findall(r"^  (-\S+)", done.stdout, re.MULTILINE))
                    for done in (released(f"{name} --help", 0), mts(f"{name} --help")))
        assert old and old <= new
    released("list -o old.csv", 0)
    mts("list -o new.csv")
    old, new = ({(row["kind"], row["name"]) for row in read(f"{name}.csv")} for name in ("old", "new"))
    assert old <= new


@pytest.mark.parametrize("name", PRESETS)
def test_a_released_config_means_what_it_did(name):
    assert run_both(f"predict --config {RELEASE}/configs/{name}.toml", "-o {}.csv") == 0


def test_released_shards_merge_whole_and_compare_as_they_did():
    plan = f"measure -t standard,layered,log-vertex {FEW}"
    for index in (1, 2):
        released(f"{plan} --shard {index}/2 -o {index}.csv", 0)
    assert mts("merge 1.csv 2.csv -o merged.csv").stderr == ""
    released(f"{plan} -o whole.csv", 0)
    assert_agrees(read("whole.csv"), read("merged.csv"), skipped=set())
    write("better.csv", [{**row, "mts": float(row["mts"]) / 2} if row["mts"] else row for row in read("whole.csv")])
    assert run_both("compare better.csv whole.csv", "--json {}.json") == 1
    before = read("whole.csv")
    mts(f"{plan} --resume -o whole.csv")
    assert_agrees(before, read("whole.csv"))


@pytest.mark.parametrize("name", ["paper", "safe", "cost", "artifacts"])
def test_a_released_result_is_plotted_and_reported(name):
    path = RELEASE / f"results/llvmpipe-{name}.csv"
    run([sys.executable, ROOT / "scripts/plot.py", path, "-o", "plot.svg"])
    assert read(path)[0]["renderer"] in mts(f"report {path}").stdout
