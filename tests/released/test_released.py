"""The same commands on a release and on this build. scripts/test-released builds the release."""
import json
import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from corrections import TIMING_COLUMNS, UNPINNED_COLUMNS, corrected_command, corrected_value
from support import FIXTURES, NO_CLIP_CONTROL, NO_DRIVER, ROOT, SMALL, SOFTPIPE, ZINK, mts, read, run, write

RELEASE = Path(os.environ["MTS_RELEASED"])
PRESETS = sorted(path.stem for path in (RELEASE / "configs").glob("*.toml"))
FEW = f"--distances 3,700,90000 --safe {SMALL}"
SCENES = ["--tilt 60", "--tilt -88", "--origin-offset 1e4", "--origin-offset 700 --transform precomposed",
          "--origin-offset 6.4e6 --transform camera-relative", "--ortho 30", "--polygon-offset -1,-2",
          "--far-subdivisions 7", "--subdivisions 1", "--viewport 640x480 --fov 60 --kernel-at corner", "--samples 4",
          "--api gles", "--api gles --precision mediump --far 1000", "--clip-range zero-to-one", "--tolerance 0",
          "--clip-range negative-one-to-one", "--rotation 5 --rotation-rates 1,2,3 --rotation-phases 0,1,2",
          "--first-pose 77 --pose-step 0.3 --plane-scale 2", "--boundaries 500 --overlap 0.01 --k 0.01",
          "--layers 4 --layer-technique reversed", "--method readback"]
COMMANDS = [
    "measure", "measure --safe --distances 1100,40000", f"measure -t all -f all {FEW}",
    *(f"measure -t all -f d24,d32f {scene} {FEW}" for scene in SCENES),
    *(f"measure --preset {name} {SMALL}" for name in PRESETS),
    f"measure -t own --vertex-depth 'z_near / w' --reversed-depth {FEW}", f"measure {FEW} --shard 2/3",
    f"measure --config {FIXTURES}/v1/config.toml --safe", f"measure --config {RELEASE}/docs/gate.toml",
    "predict", "predict -t all -f all --near 0.03 --far 7e4 --distances 0.01:1e5:9", "predict -t all --ortho 5",
    "probe --distance 4096 --gap 1", "probe --distance 4096 --gap 9", "probe --distance 100 --gap 0 --samples 4",
    "probe -t layered --distance 31622 --gap 900", "probe --far 3e7 --distance 100 --gap 2.8e7 --poses 3",
    "devices", "devices --api gles", "artifacts", "artifacts --scene seam,jitter --api gles --viewport 64x48",
    "cost -t reversed,log-fragment --viewport 16x16 --rounds 3",
]
GATES = [
    "check --preset threejs --distance 500 --gap 0.05", "check -t all -f d24,d32f --distance 5000 --gap 0.5",
    f"check --config {RELEASE}/docs/gate.toml", f"check --config {FIXTURES}/v1/config.toml",
    "check --tilt 80 --distance 300 --gap 1", "check --kernel 64 --distance 1e8 --gap 5e8",
    "check --preset godot --poses 11 --distance 4000 --gap 0.1", "check --preset flightgear --distance 50 --gap 1",
    "advise --preset threejs --distance 500 --gap 0.05", "advise --preset threejs --distance 100 --gap 0 --kernel 60",
    "advise -t reversed -f d24 --distance 4096 --gap 0.01 --kernel 60", "advise --distance 1e6 --gap 0.01 --kernel 60",
    "advise -t reversed -f d32f --near 0.02 --far 4000 --origin-offset 700 --distance 2 --gap 5e-5 --kernel 60",
    "advise --config named.toml --kernel 40",
]
REFUSED = ["", "mesure", "measure --neer 1", "measure --near 0", "measure --far 1", "measure --kernel 5000",
           "measure -t infinite --ortho 5", "measure --resume", "probe --gap 1", "check --distance 2e9 --gap 1",
           "measure --fragment-depth 0.5", "measure -o absent/out.csv", "measure --require-hardware",
           "measure --device nonesuch", "measure --samples 2", "compare absent.csv absent.csv", "view", "list -o ."]


def released(line, code=None, env=None):
    return run([RELEASE / "build/mts", *shlex.split(line)], code, env)


def assert_agrees(old, new, skipped=UNPINNED_COLUMNS, place=""):
    """All that the release gives is still there, and the same. More keys may have come."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for name in old.keys() - skipped:
            assert_agrees(corrected_value(name, old[name]), corrected_value(name, new[name]), skipped,
                          f"{place} {name}")
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for index, (before, after) in enumerate(zip(old, new)):
            assert_agrees(before, after, skipped, f"{place} #{index}")
    else:
        assert old == new, place


def run_both(line, outputs, env=None):
    code = released(f"{line} {outputs.format('old')}", env=env).returncode
    mts(f"{corrected_command(line)} {outputs.format('new')}", code, env)
    assert Path("old.csv").exists() == Path("new.csv").exists()
    if Path("old.csv").exists():
        assert_agrees(read("old.csv"), read("new.csv"),
                      UNPINNED_COLUMNS | (TIMING_COLUMNS if line.startswith("cost") else set()))
    if Path("old.json").exists():
        assert_agrees(*(json.loads(Path(f"{name}.json").read_text()) for name in ("old", "new")))
    return code


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_gives_the_released_rows(line):
    assert run_both(line, "-o {}.csv") < 2 or line.startswith("probe")
    if line.startswith("measure"):
        assert " 0 missing, 0 improved" in mts("compare old.csv new.csv --tolerance 1").stdout


@pytest.mark.parametrize("env", [SOFTPIPE, ZINK, NO_CLIP_CONTROL], ids=["softpipe", "zink", "no clip control"])
def test_other_drivers_give_the_released_rows(env):
    assert run_both(f"measure -t all -f d24,d32f --distances 700 {SMALL}", "-o {}.csv", env) == 0


@pytest.mark.parametrize("line", GATES)
def test_a_gate_gives_the_released_verdict_and_json(line):
    Path("named.toml").write_text('[[requirements]]\nname = "007"\ndistance = 900\ngap = 0.01\n')
    assert run_both(line, "-o {0}.csv --json {0}.json") < 2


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
