"""What release 147a5cc added: engines' code, a nearest distance, scans that look, and the renderer protocol."""

import json
import shlex
from pathlib import Path

import pytest

from both import FEW, PRESETS, RELEASE, assert_agrees, released, run_both
from models import marked_road
from support import BUILD, mts, read

VIEWS = "--views 400"
YARD = f"{RELEASE}/docs/yard.glb"
SMALL_SCAN = f"--preset threejs --viewport 480x270 {VIEWS}"
TOY = f"--renderer {BUILD}/tests/toy_renderer"
SURFACES = f"measure --geometry surfaces --distances 5,300 --poses 20 --safe {VIEWS}"
COMMANDS = [
    f"measure -t all -f d24 {FEW}", f"{SURFACES} --preset godot", f"{SURFACES} --preset cesium-multifrustum",
    f"measure {TOY} --distances 3,900 --kernel 20 --poses 5 --safe", f"{SURFACES} {TOY}",
    f"probe {TOY} --geometry surfaces --distance 500 --gap 0.05 --poses 20", "devices"]
GATES = [
    "check --preset godot --distance 600 --gap 0.003",
    *(f"check --preset {name} --distance 900 --gap 0.1 {VIEWS}" for name in PRESETS if name != "paper"),
    f"check --preset threejs --distance 500 --gap 0 --polygon-offset -1,-4 {VIEWS}",
    f"check --preset threejs --distance 500 --nearest 100 --gap 2 --origin-offset 1e5 {VIEWS}",
    f"check --engine osg --plane-ratio 100 --distance 500 --gap 0.1 {VIEWS}",
    f"check -t layered --layers 2 -f d24 --distance 1e5 --gap 1000 {VIEWS}",
    f"check {TOY} --distance 500 --gap 0.05 {VIEWS}", f"check {TOY} --distance 500 --gap 2 --near 1 {VIEWS}",
    *(f"advise --preset {question} --no-table {VIEWS}" for question in (
        "threejs --distance 500 --gap 0.05", "threejs --distance 100 --gap 0", "babylon --distance 500 --gap 0.01",
        "unity-gles --distance 300 --gap 0.01", "osg --distance 500 --gap 0.01 --max-near 5")),
    f"advise --distance 50 --gap 1e-4 --far 100 --try-formats d24 --table {VIEWS}",
    f"scan {YARD} {SMALL_SCAN} --distance 120", f"scan {YARD} {SMALL_SCAN} --distance 120 --strict",
    f"scan {YARD} {SMALL_SCAN} --min-pixels 5000 --nearest 2 --ground 0",
    f"scan {YARD} /usr/share/assimp/models/OBJ/box.obj {SMALL_SCAN} --include-hidden --distance 200"]
REFUSED = ["check --distance 5 --gap 1 --nearest 6", "check --engine nonesuch --distance 5 --gap 1",
           "advise --distance 5 --gap 1 --table --no-table", f"scan {YARD} --strict --min-pixels 5",
           f"scan {YARD} absent.glb {SMALL_SCAN}", f"check {TOY} --preset threejs --distance 5 --gap 1",
           f"check {TOY} --require-hardware --distance 5 --gap 1", "check --renderer false --distance 5 --gap 1"]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_gives_the_released_rows(line):
    assert run_both(line, "-o {}.csv") < 2
    if line.startswith("measure"):
        assert " 0 missing, 0 improved" in mts("compare old.csv new.csv --tolerance 1").stdout


@pytest.mark.parametrize("line", GATES)
def test_a_gate_gives_the_released_verdict_and_json(line):
    assert run_both(line, "-o {0}.csv --json {0}.json") < 2


@pytest.mark.parametrize("line", REFUSED)
def test_what_was_refused_has_the_same_exit_code(line):
    code = released(line).returncode
    assert code >= 2
    mts(line, code)


def test_a_released_scan_opens_whole_and_its_fights_replay_to_the_pixel():
    released(f"scan {marked_road(0.002).save()} {SMALL_SCAN} --distance 300 --min-pixels 1 -o scan.csv", 1)
    (entry,) = read("scan.csv")
    assert mts(entry["replay"], 1).stdout.startswith("fight: marking over road")
    assert f" in {entry['pixels']} pixels" in mts(entry["pixels_replay"], 1).stdout
    assert_agrees(*(json.loads(done.stdout) for done in (released("export scan.csv", 0), mts("export scan.csv"))))


def test_a_released_result_of_real_engines_opens_whole():
    path = RELEASE / "results/engines-paper.csv"
    assert_agrees(*(json.loads(run(f"export {path}", 0).stdout) for run in (released, mts)))
    assert f"{len(read(path))} unchanged" in mts(f"compare {path} {path}").stdout


def shape_of(message):
    """Its keys and the types of their values."""
    if isinstance(message, dict):
        return frozenset((key, shape_of(value)) for key, value in message.items())
    if isinstance(message, list):
        return frozenset(map(shape_of, message))
    return message if isinstance(message, str) else "number"


def test_an_adapter_is_sent_nothing_that_the_release_did_not_send():
    def shapes_sent(run):
        recorder = shlex.quote(f"tee sent.jsonl | {BUILD}/tests/toy_renderer")
        run(f"check --renderer {recorder} --distance 500 --gap 0.05 {VIEWS} --near 0.2 --far 900 --fov 40", 1)
        greeting, *batches = map(json.loads, Path("sent.jsonl").read_text().splitlines())
        views = [view for batch in batches for view in batch["views"]]
        return (greeting, {frozenset(batch) for batch in batches},
                {shape_of(mesh) for batch in batches for mesh in batch["meshes"]},
                {shape_of({**view, "passes": []}) for view in views},
                {order for view in views for order in view["passes"]})
    assert shapes_sent(released) == shapes_sent(mts)
