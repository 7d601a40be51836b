"""What release b72a1e6 added: surfaces, pasted matrices, orthographic ranges and scans."""

import json
import tomllib
from pathlib import Path

import pytest

from both import FEW, PRESETS, RELEASE, assert_agrees, released, run_both
from models import marked_road
from support import SOFTPIPE, mts, read

VIEWS = "--views 2000"
YARD = RELEASE / "docs/yard.glb"
MATRICES = [
    "mat4x4((1.206285, 0, 0, 0), (0, 2.144507, 0, 0), (0, 0, -1.000100, -1), (0, 0, -0.200010, 0))",
    "[1 0 0 0] [0 1.77778 0 0] [0 0 0 1] [0 0 10 0]",
    "[0.974279,0,0,0,0,-1.732051,0,0,0,0,-1.0001,-1,0,0,-0.10001,0]",
    "[0.0025,0,0,0,0,0.00333333333,0,0,0,0,-0.000333333333,0,0,0,-0.666666667,1]"]
SURFACES = "measure --geometry surfaces --far 1000 --distances 5,300 --poses 40 --safe --views 400"
COMMANDS = [
    f"measure -t all -f d24 {FEW}", f"{SURFACES} -t all -f d24,d32f --triangle-size 1",
    f"{SURFACES} -t reversed -f d32f --samples 4 --viewport 640x480", f"{SURFACES} -t standard -f d24 --api gles",
    f"{SURFACES} -t standard -f d24 --method readback", f"measure --projection '{MATRICES[0]}' -f d24 --poses 5",
    "measure --ortho 600 --near -1000 --far 5000 -t standard,reversed,layered --kernel 40 --poses 5 --safe",
    "predict --ortho 600 --near -1000 --far 5000 -t standard --distances=-900:4000:7",
    "probe --geometry surfaces --preset threejs --distance 500 --gap 0.2",
    "probe --geometry surfaces --preset threejs --distance 500 --gap 2", "devices"]
GATES = [
    "check --preset threejs --distance 500 --gap 0.05", "check --preset threejs --distance 500 --gap 2",
    f"check --config {RELEASE}/docs/gate.toml", f"check -t all -f d24,d32f --distance 5000 --gap 0.5 {VIEWS}",
    *(f"check --preset {name} --distance 900 --gap 0.1 {VIEWS}" for name in PRESETS if name != "paper"),
    *(f"check --projection '{matrix}' --distance 500 --gap 0.05 {VIEWS}" for matrix in MATRICES),
    *(f"check --preset threejs --distance 100 --gap 0.01 {VIEWS} {options}" for options in (
        "--triangle-size 20000", "--origin-offset 1e4 --transform precomposed", "--polygon-offset -1,-4",
        "--ortho 100 --near -50", "--samples 4 --viewport 640x480", "--api gles --precision mediump --near 20")),
    "advise --preset threejs --distance 500 --gap 0.05 --views 500 --try-formats d32f",
    "advise --preset threejs --distance 100 --gap 0 --views 500 --try-formats d24",
    "advise --ortho 600 --near -100000 --distance 100 --gap 1 --views 500 --try-formats d24",
    f"scan {YARD} --preset threejs --distance 120", f"scan {YARD} --preset threejs -t reversed -f d32f {VIEWS}",
    f"scan {YARD} --ortho 100 --near -100 --far 1000 --double-sided --ignore-part coincident* {VIEWS}",
    f"scan /usr/share/assimp/models/OBJ/spider.obj --preset threejs {VIEWS}"]
REFUSED = ["explain '1 2 3'", "check --projection 1,2,3 --distance 1 --gap 1", "measure --views 5", "scan absent.glb",
           f"scan {YARD} --preset threejs --distance 3000", f"scan {YARD} --replay 1/2"]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_gives_the_released_rows(line):
    assert run_both(line, "-o {}.csv") < 2
    if line.startswith("measure"):
        assert " 0 missing, 0 improved" in mts("compare old.csv new.csv --tolerance 1").stdout


@pytest.mark.parametrize("line", GATES)
def test_a_gate_gives_the_released_verdict_and_json(line):
    assert run_both(line, "-o {0}.csv --json {0}.json") < 2


def test_another_rasteriser_gives_the_released_verdict():
    assert run_both("check --preset threejs --distance 500 --gap 0.05 --viewport 320x180 --views 500", "-o {}.csv",
                    SOFTPIPE) == 1


@pytest.mark.parametrize("line", REFUSED)
def test_what_was_refused_has_the_same_exit_code(line):
    released(line, 2)
    mts(line, 2)


@pytest.mark.parametrize("matrix", MATRICES)
def test_explain_writes_the_released_config_and_that_still_opens(matrix):
    released(f"explain '{matrix}' -o old.toml", 0)
    assert_agrees(tomllib.loads(Path("old.toml").read_text()), tomllib.loads(mts(f"explain '{matrix}'").stdout))
    assert run_both(f"check --config old.toml --distance 500 --gap 0.05 {VIEWS}", "-o {}.csv") < 2


def test_a_released_scan_opens_whole_and_its_fights_replay():
    released(f"scan {marked_road(0.002).save()} --preset threejs {VIEWS} --snapshots shots -o scan.csv", 1)
    (entry,) = read("scan.csv")
    assert mts(entry["replay"], 1).stdout.startswith("fight: marking over road")
    assert_agrees(*(json.loads(done.stdout) for done in (released("export scan.csv", 0), mts("export scan.csv"))))
    page = mts("report scan.csv").stdout
    assert entry["reason"] in page and page.count("data:image/png;base64,") >= 2


def test_a_released_checks_fight_replays():
    released(f"check --preset threejs --distance 500 --gap 0.05 {VIEWS} --json old.json", 1)
    mts(json.loads(Path("old.json").read_text())["cases"][0]["replay"], 1)
