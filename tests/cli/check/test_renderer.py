"""`--renderer`: the protocol, the control views, and a renderer that goes wrong."""
import json
import re
import shlex
import signal
from pathlib import Path

import pytest
from PIL import Image

from support import BUILD, ROOT, assert_replays, compared, mts, read, row, rows, run, start, wait_for

pytestmark = pytest.mark.posix

TOY = f"--renderer {BUILD}/tests/toy_renderer"
CHECK = "check --distance 500 --views 300"
PLANES = "--kernel 20 --poses 5"


def faulty(fault):
    program = ROOT / "tests/renderers/faulty_renderer.py"
    return "--renderer " + shlex.quote(f"/usr/bin/python3 {program} {shlex.quote(fault)}")


def test_a_check_finds_the_step_of_the_renderers_depth_and_its_fight_replays():
    """It rounds 1 - near / z to 24 bits, so a step at 500 is 500^2 / (0.1 * 2^24) = 0.149; 0.2 in a corner."""
    done = mts(f"{CHECK} {TOY} --gap 0.05 -o check.csv --json check.json --snapshots shots", 1)
    (entry,) = read("check.csv")
    assert 0.1 <= float(entry["worst_gap"]) <= 0.2 and float(entry["safe"]) == 2 * float(entry["worst_gap"])
    assert [entry[name] for name in "technique format driver renderer software near far fov viewport api".split()] == [
        "toy", "engine", "toy 1.0", "software rays", "yes", "0.1", "2000", "50", "1920x1080", ""]
    assert "views, roughly" in mts(f"check --distance 500 {TOY} --gap 0.5").stderr and "toy 1.0" in done.stdout
    mts(json.loads(Path("check.json").read_text())["cases"][0]["replay"] + f" {TOY} --png fight.png", 1)
    for picture in (*Path("shots").iterdir(), "fight.png"):
        assert {(0, 0, 0), (255, 255, 255)} <= {colour for _, colour in Image.open(picture).convert("RGB").getcolors()}
    mts(f"{CHECK} {TOY} --gap 0.05 --near 1")


def test_ties_go_to_black_whichever_order_that_takes():
    later, earlier = (row(f"{CHECK} {faulty(fault)} --gap 1")["safe"] for fault in ("none", "earlier-wins"))
    assert later == earlier != "0"


def test_version_1_of_the_protocol_has_these_words():
    mts(f"probe {faulty('slow-start')} --timeout 1 --distance 9 --gap 1 {PLANES} --near 2 --far 50 --fov 30 "
        "--viewport 64x32 --samples 1 --polygon-offset 0,0")
    assert json.loads(Path("asked.json").read_text()) == {
        "protocol": 1, "near": 2, "far": 50, "fov": 30, "viewport": [64, 32], "samples": 1, "polygon_offset": [0, 0]}
    batch = json.loads(Path("batch.json").read_text())
    (view,), (mesh,) = batch["views"], batch["meshes"]
    assert (set(mesh), set(view)) == ({"positions", "indices"}, {"camera", "white", "black", "pixels", "passes"})
    assert set(view["white"]) == set(view["black"]) == {"mesh", "scale", *view["camera"]} == {
        "mesh", "scale", "position", "rotation"}
    mts(f"probe {faulty('none')} --distance 9 --gap 1 {PLANES}")
    assert json.loads(Path("asked.json").read_text()) == {"protocol": 1}


def test_rows_replay_and_work_with_shards_compare_report_and_the_plot():
    measure = f"measure {TOY} --distances 3,40,900 {PLANES}"
    mts(f"{measure} --safe -o whole.csv")
    for entry in read("whole.csv"):
        step = float(entry["distance"]) ** 2 / 0.1 / 2 ** 24
        assert step / 2 < float(entry["mts"]) <= 1.01 * step + float(entry["vertex_limit"])
        assert_replays(entry, more=TOY)
    for index in (1, 2):
        mts(f"{measure} --safe --shard {index}/2 -o {index}.csv")
    mts("merge 1.csv 2.csv -o merged.csv")
    assert read("merged.csv") == read("whole.csv")
    assert compared("whole.csv merged.csv").keys() == {"unchanged"}
    page = mts("report whole.csv").stdout
    assert "--renderer COMMAND" in page and "toy_renderer" not in page + Path("whole.csv").read_text()
    run([ROOT / "tools/plot.py", "whole.csv"])


def test_a_renderer_that_dies_loses_no_finished_point():
    measure = f"measure {faulty('dies=150')} --distances 3:900:12 {PLANES} -o out.csv"
    errors = mts(measure, 3).stderr
    assert "Its last messages:\n  the device was lost" in errors and "--resume" in errors
    Path("mended").touch()
    assert "Resuming: 0 " not in mts(f"{measure} --resume").stderr
    assert read("out.csv") == rows(f"measure {TOY} --distances 3:900:12 {PLANES}")


@pytest.mark.parametrize("fault, words", [
    ("white", "does not show the black surface when it is drawn alone"), ("no-black", "black surface"),
    ("no-depth-test", "is the depth test on?"), ("white-on-top", "that it passed before"),
    ("white-later", "that it passed before"), ("rows-from-the-top", "flipped"), ("upside-down", "bottom left"),
    ('about={"fov": 47}', "field of view"), ("still-camera", "when the camera moves"), ("white-last", "wins a tie"),
    ("dies=0", "ended (it exited with 1)"), ("stalls", "has not answered for 2"), ("floods", "past the limit"),
    ("says=Loading...", "no JSON object: 'Loading...'"), ('says={"views": []}', "a list of 1"),
    ('says={"views": [[]]}', "a list of 1 passes"), ('says={"error": "no memory"}', "failed: no memory"),
    ("says=" + "[" * 9999, "nested"), ("letters=wb", "1 or 144"), ("letters=x", "1 or 144"),
    ('about={"protocol": 2}', "speaks version 1"), ('about={"device": 7}', 'no "device"'),
    ('about={"viewport": [0, 9]}', '"viewport"'), ('about={"far": 0.01}', "not beyond"),
    ("no-z-scale", "ignores the scale along z"), ("no-y-scale", "ignores the scale along y"),
    ("one-scale", "scale along x for all three"), ("y-up-scale", "swaps the scales"), ("no-x", "the x of a position"),
    ("more-z", "scaled and turned mesh in the wrong place"), ("w-first", "meshes' rotation wrong: it takes a quat"),
    ("w-first=camera", "camera's rotation wrong: it takes a quat"), ("w-first=camera,white,black", "view: it takes a"),
    ("inverted", "turns the wrong way"), ("inverted=camera", "camera's rotation wrong: it turns the wrong way"),
    ("euler", "axes in the wrong order"), ("euler=camera", "camera's rotation wrong: it turns about"),
    ("fits={}", "a near plane of 0.1, and clips a surface at 0.11 once"), ('fits={"near": 5}', "beyond it"),
    ('about={"near": 0.05}', "near plane of 0.05, and clips"), ('about={"near": 1}', "has a nearer one"),
    ('about={"far": 500}', "far plane of 500, and draws"), ('about={"near": 0.1, "far": 1e5}', "far plane of 100000")],
    ids=lambda value: value[:20])
def test_a_faulty_renderer_never_gives_a_verdict(fault, words):
    done = mts(f"{CHECK} {faulty(fault)} --gap 100 --timeout 2 -o out.csv", 3)
    assert words in done.stderr and done.stdout == "" and not Path("out.csv").exists()


def test_a_command_that_is_not_there_is_named():
    assert "no-such-engine" in mts(f"{CHECK} --gap 1 --renderer no-such-engine", 3).stderr
    assert "software" in mts(f"{CHECK} --gap 1 {TOY} --require-hardware", 3).stderr


@pytest.mark.parametrize("setting", [
    "--preset threejs", "--technique reversed", "--format d32f", "--ortho 5", "--transform separate", "--k 2",
    "--polygon-offset -1,-4", "--samples 4", "--near 3", "--device 0", "--jobs 2"])
def test_a_setting_that_cannot_apply_is_refused_by_name(setting):
    assert f"{setting.split()[0]} cannot apply" in mts(f"{CHECK} --gap 1 {faulty('own-near')} {setting}", 2).stderr


def test_an_engine_without_fixed_planes_refuses_them_and_its_fights_replay():
    engine = faulty('about={"near": null, "far": null}')
    assert "has no fixed plane" in mts(f"{CHECK} --gap 1 {engine} --far 900", 2).stderr
    done = mts(f"{CHECK} --gap 0.01 {engine} --json out.json", 1)
    assert "near not fixed" in done.stdout
    mts(json.loads(Path("out.json").read_text())["cases"][0]["replay"].replace("--renderer COMMAND", engine), 1)


def test_an_engine_that_fits_its_planes_gets_the_figure_of_its_widest_range():
    """Its near plane is then at a 2,000th of the farthest vertex, which is about 1,000 away: 0.5 in place of 0.1."""
    engine = faulty('fits={"near": null, "far": null}')
    entry = row(f"{CHECK} --gap 1 {engine}")
    assert 0.05 <= float(entry["safe"]) <= 0.4 and float(entry["worst_distance"]) > 250
    assert "fits its near plane to the scene" in entry["warnings"]
    mts(f"{CHECK} --gap 1 --nearest 5 --fail-on-warning {engine}")


def test_an_adapter_can_open_its_streams_by_name():
    assert "renderer: opened" in mts(f"{CHECK} --gap 1 {faulty('opens-streams')}").stderr


@pytest.mark.parametrize("question", ["--gap 1", "--gap 1 --nearest 400", "--gap 1 --triangle-size 1e7 --views 2000"])
def test_the_count_of_views_is_that_of_the_adapter_and_never_passes_its_estimate(question):
    recorder = shlex.quote(f"tee sent.jsonl | {BUILD}/tests/toy_renderer")
    errors = mts(f"check --distance 500 {question} --renderer {recorder}", None).stderr
    sent = sum(len(json.loads(line).get("views", ())) for line in Path("sent.jsonl").read_text().splitlines())
    drawn = int(re.search(r"Drew (\d+) views", errors)[1])
    assert 0.95 * sent - 50 < drawn <= sent
    assert all(int(done) < int(total) < 2 * drawn for done, total in re.findall(r"(\d+)/(\d+) views", errors))


def test_a_config_cannot_name_a_renderer():
    Path("gate.toml").write_text('renderer = "touch ran"\n')
    assert "renderer" in mts(f"{CHECK} --gap 1 --config gate.toml", 2).stderr and not Path("ran").exists()


def children_have_ended():
    states = [Path(f"/proc/{pid}/stat") for pid in Path("children").read_text().split()]
    return len(states) == 2 and all(not state.exists() or ") Z " in state.read_text() for state in states)


def test_nothing_that_it_started_outlives_a_run():
    mts(f"{CHECK} --gap 1 {faulty('children=apart')}")
    assert children_have_ended()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_nothing_that_it_started_outlives_an_interruption(ending):
    program = start(f"{CHECK} --gap 1 {faulty('children=stalls')}")
    wait_for(Path("batch.json").exists)
    assert not children_have_ended()
    program.send_signal(ending)
    program.communicate()
    wait_for(children_have_ended, 10)
