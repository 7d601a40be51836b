"""A team gates its own engine. This one is real OpenGL, and its arguments are the commits that break it."""
import json
import sys
from pathlib import Path

import pytest
from PIL import Image

from support import BUILD, MTS, ROOT, mts, row, run

pytestmark = pytest.mark.posix

ENGINE = BUILD / "tests/gl_engine"
CONFIG = 'technique = "reversed"\nformat = "d32f"\nnear = 0.1\nfar = 2e5\nviews = 30\nposes = 5\n'
EASY = "--distance 2 --gap 0.5"


def check(changes, options, code):
    Path("gate.toml").write_text(CONFIG)
    return row(f"check --config gate.toml {options} --renderer '{ENGINE} {changes}' --own-camera", code)


@pytest.mark.parametrize("changes, options, words", [
    ("d24", "", "a poorer depth format, of 24 bits"), ("offset d16", "", "a poorer depth format, of 16 bits"),
    ("no-clip-control", "", "has lost clip control"), ("gl-range", "", "has lost clip control"),
    ("standard", "", "no longer reversed"), ("standard d24", "-f d24", "no longer reversed"),
    ("near=0.05", "", "near plane has moved closer: it has 0.05"),
    ("unreported-near", "", "near plane has moved closer: it clips at 0.02"),
    ("standard d24", "-t log-fragment", "another depth technique"), ("", "--fov 50", "it has 60, where 50"),
    ("standard near=1 far=50", "--near 1 --far 50", "no longer reversed"),
    ("no-clip-control near=1 far=50", "--near 1 --far 50", "has lost clip control")])
def test_each_regression_fails_an_easy_gap_by_its_name(changes, options, words):
    assert words in check(changes, f"{EASY} {options}", 1)["fault"]


@pytest.mark.parametrize("changes, options", [
    ("offset", ""), ("offset d16", "-f d16"), ("d16", "-f d16"), ("", "-t standard -f d24 --fov 60.1"),
    ("standard gl-range d24 near=0.13 far=1100", "-t standard -f d24 --near 0.13 --far 1100"),
    ("gl-range", "--clip-range negative-one-to-one"), ("standard d24", "-t standard --clip-range zero-to-one")])
def test_an_engine_that_is_as_good_as_its_config_passes(changes, options):
    check(changes, f"{EASY} {options}", 0)


def test_nothing_of_the_config_is_sent():
    Path("gate.toml").write_text(CONFIG + 'viewport = "320x180"\njobs = 2\n')
    line = f"check --config gate.toml {EASY} --renderer 'tee sent | {ENGINE}'"
    assert "add --own-camera" in mts(line, 2).stderr
    mts(f"{line} --own-camera")
    assert json.loads(Path("sent").read_text().splitlines()[0]) == {"protocol": 1}
    no_planes = f"{sys.executable} {ROOT}/tests/renderers/faulty_renderer.py 'about={{\\\"near\\\": null}}'"
    assert "reports no near plane" in row(f'check {EASY} --views 30 --renderer "{no_planes}" --own-camera', 1)["fault"]
    assert "draws on llvmpipe" in mts(f"{line} --own-camera --device RTX", 3).stderr


@pytest.mark.parametrize("grid", ["", "--subpixel-bits 4"])
def test_the_engine_needs_the_gap_of_our_model_on_a_gpus_grid(grid):
    question = f"--distance 5000 --nearest 2500 --gap 0.01 --views 300 {grid}"
    engine = float(check("", question, 1)["safe"])
    model = float(row(f"check --config gate.toml --viewport 320x180 {question}", 1)["safe"])
    assert model > 0.1 and model / 1.3 <= engine <= 1.3 * model


def test_the_gate_names_the_regression_and_has_the_engines_pictures():
    def gate(*words, code=0, **env):
        env = {"MTS": str(MTS), "MTS_CONFIG": "gate.toml", "MTS_SOFTWARE": "allow", **env}
        done = run([ROOT / "tools/gate", words[0], "gpu", *words[1:]], code, env)
        return done.stdout + done.stderr

    def pictures():
        found = list(Path("mts-out/gpu/frames").rglob("*.png"))
        assert all((0, 0, 0) in dict(map(reversed, Image.open(path).convert("RGB").getcolors())) for path in found)
        return len(found)
    Path("gate.toml").write_text(CONFIG + "distances = [1000]\n")
    gate("measure", "1/1", MTS_RENDERER=str(ENGINE))
    gate("accept")
    gate("measure", "1/1", "--viewport", "320x180")
    assert "no --renderer" in gate("judge", code=1)
    broken = f"{ENGINE} no-clip-control"
    gate("measure", "1/1", "--renderer", broken, "--own-camera")
    assert str(BUILD) not in Path("mts-out/gpu/shard-1.stamp").read_text()
    assert "has lost clip control" in gate("judge", code=1) and pictures() == 1
    replay = gate("judge", code=1, MTS_RENDERER=broken).split("replay: ")[1].splitlines()[0]
    assert pictures() == 2
    mts(replay, 1)
    assert "change the config too" in gate("accept", code=2)
    assert "set MTS_RENDERER" in gate("check", code=2)
    Path("rebuilt").touch()
    assert "older than the adapter" in gate("judge", code=2, MTS_RENDERER="./rebuilt", MTS_RUN=None)
