"""The adapters that ship, in the real engines; and each preset, held to its engine."""
import json
import os
import re
import shutil
import tempfile
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from browser import QUICK_CHROMIUM, chromium
from manual import follow
from support import ANGLE_AS_STORED, BUILD, MTS, ROOT, assert_replays, mts, row, run, start

WEB = ROOT / "adapters/web/run"
PROBE = "probe --geometry surfaces --distance 500 --poses 10"
# An engine that subtracts the camera in double is as fine far from the origin as at it, so that one place shows both.
# The others need both places, once for each engine.
FAR_AWAY = "threejs threejs-log threejs-reversed threejs-webgpu-reversed babylon cesium cesium-multifrustum osg".split()
AT_THE_ORIGIN = "threejs-webgpu-reversed babylon babylon-log babylon-reversed".split()


@pytest.fixture(autouse=True)
def in_a_project(in_an_empty_folder, monkeypatch):
    Path("node_modules").symlink_to(BUILD / "engines/node_modules")
    monkeypatch.setenv("XDG_CACHE_HOME", str(BUILD / "engines/cache"))


def renderer(engine):
    own = ROOT / f"adapters/{engine}/run"
    # The tests of the guide and of the installed adapter let it choose the usual Chromium.
    browser = f" --browser {QUICK_CHROMIUM}" if QUICK_CHROMIUM and "--open" not in engine else ""
    return f"--renderer {own}" if own.exists() else f"--renderer '{WEB} {engine}{browser}'"


@pytest.mark.parametrize("preset, origin", [*((name, 1e5) for name in FAR_AWAY),
                                            *((name, 0) for name in AT_THE_ORIGIN)])
def test_a_preset_is_safe_in_its_engine_and_at_most_four_times_too_careful(preset, origin):
    """The default triangles reach behind the camera, so an engine that moves its planes takes its widest range. The
    farthest views are just inside Cesium's first frustum."""
    check = f"check --distance 980 --nearest 490 --gap 0 --views 200 --viewport 640x360 --origin-offset {origin}"
    engine = row(f"{check} {renderer(preset)}", 1)
    model = row(f"{check} --preset {preset} {'' if preset == 'osg' else ANGLE_AS_STORED}", 1)
    assert float(engine["fov"]) == pytest.approx(float(model["fov"]), rel=0.001)
    assert engine["samples"] == model["samples"]
    assert float(engine["worst_gap"]) < float(model["safe"]) <= 4 * float(engine["safe"])


def test_godot_3s_preset_has_its_camera_and_its_safe_gap():
    check = "check --distance 90 --nearest 45 --gap 0 --views 200 --viewport 160x90"
    engine, model = row(f"{check} {renderer('godot3')}", 1), row(f"{check} --preset godot3", 1)
    assert all(float(engine[name]) == float(model[name]) for name in ("near", "far", "fov"))
    assert float(engine["worst_gap"]) < float(model["safe"]) <= 4 * float(engine["safe"])


def test_advice_knows_the_engine_by_its_adapter_and_confirms_an_offset_there():
    mts(f"advise {renderer('threejs')} --distance 100 --nearest 50 --gap 0 --views 60 --viewport 160x90 --json a.json",
        1)
    fixes = json.loads(Path("a.json").read_text())["fixes"]
    offset, lift = sorted(fixes, key=lambda fix: "polygon offset" not in fix["changes"])
    assert "polygonOffsetUnits" in offset["code"] and offset["shows_through"] > lift["gap"]
    assert offset["confirmed_in"] == lift["confirmed_in"] == "three.js 0.187"


@pytest.mark.parametrize("engine", ["threejs", "babylon", "cesium-multifrustum", "osg"])
def test_a_polygon_offset_reaches_the_engine(engine):
    probe = f"{PROBE} --gap 0 --triangle-size 100 --viewport 320x180 {renderer(engine)}"
    assert row(probe, 1)["polygon_offset"] == "0 0"
    assert row(f"{probe} --polygon-offset -4,-256")["polygon_offset"] == "'-4 -256"


@pytest.mark.parametrize("engine", ["threejs-webgpu", "cesium-multifrustum", "osg"])
def test_the_papers_planes_get_a_bracket_that_replays(engine):
    entry = row(f"measure --distances 500 --kernel 20 --poses 3 --viewport 64x64 {renderer(engine)}")
    assert entry["status"] == "ok" and 0 < float(entry["mts"]) < 1
    if engine == "osg":
        assert_replays(entry, more=renderer(engine))


def test_a_near_plane_reaches_the_engine_or_is_refused():
    mts(f"{PROBE} --gap 0.05 {renderer('threejs')}", 1)
    entry = row(f"{PROBE} --gap 0.05 --near 20 --far 900 {renderer('threejs')}")
    assert (entry["near"], entry["far"], entry["driver"]) == ("20", "900", "three.js 0.187")
    assert "--near cannot apply to OpenSceneGraph" in mts(f"{PROBE} --gap 1 --near 12 {renderer('osg')}", 2).stderr


def test_an_engine_that_fits_its_planes_gets_a_figure_from_its_near_plane_outwards():
    entry = row(f"check --distance 500 --gap 0.02 --views 300 --viewport 320x180 {renderer('osg')}", 1)
    assert entry["status"] == "ok" and 0.1 < float(entry["safe"]) < 1 and float(entry["worst_distance"]) > 250
    assert "fits its near plane to the scene" in entry["warnings"]


def guides_adapter():
    return (ROOT / "adapters/web/my-engine.js").read_text()


@pytest.mark.parametrize("right, wrong, words", [
    ("object.scale.fromArray(scale);", """object.matrixAutoUpdate = false;
        object.matrix.makeScale(...scale).multiply(new THREE.Matrix4().makeRotationFromQuaternion(object.quaternion))
          .setPosition(object.position);
        object.matrixWorldNeedsUpdate = true;""", "turns a mesh before it scales it"),
    ("object.scale.fromArray(scale);", "object.scale.fromArray(scale); object.rotation.order = 'ZYX';",
     "three axes in the wrong order"),
    ("renderer.setScissorTest(true);", """const box = new THREE.Box3().setFromObject(scene);
        camera.far = 2 * box.getSize(new THREE.Vector3()).length() + 2 * box.distanceToPoint(camera.position) + 9;
        camera.near = Math.max(0.5, camera.far / 1000);
        camera.updateProjectionMatrix();""", "If the engine fits its planes")], ids=["scale", "axes", "planes"])
def test_a_mistake_in_a_real_engine_is_named(right, wrong, words):
    Path("my-engine.js").write_text(guides_adapter().replace(right, wrong))
    assert words in mts(f"{PROBE} --gap 1 --viewport 320x180 {renderer('my-engine.js')}", 3).stderr


def test_imports_may_have_comments_and_leave_out_their_ending():
    Path("parts").mkdir()
    Path("parts/index.js").write_text('/* all of it */ export { default } from /* here */ "./start";')
    Path("parts/start.js").write_text(guides_adapter())
    Path("my-engine.js").write_text('import {\n  default as start, // it\'s "ours"\n} from "./parts";\n'
                                    "export default start;")
    mts(f"{PROBE} --gap 5 --viewport 320x180 {renderer('my-engine.js')}")


def test_the_guides_adapter_works_as_its_commands_show():
    follow(ROOT / "docs/renderer.md")
    Path("my-engine.js").write_text("export default () => { throw new Error('no shaders'); };")
    assert "no shaders" in mts(f"{PROBE} --gap 1 {renderer('my-engine.js')}", 3).stderr
    assert "is no engine and no file" in mts(f"{PROBE} --gap 1 {renderer('three')}", 3).stderr


def test_the_installed_adapter_gets_a_pinned_engine_where_there_is_none_and_leaves_no_profile(tmp_path):
    run(["cmake", "--install", BUILD, "--prefix", tmp_path / "prefix"])
    Path("node_modules").unlink()
    # Chromium needs a short path for its socket.
    with tempfile.TemporaryDirectory() as scratch:
        own = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "TMPDIR": scratch}
        for verb in ("installing", "using"):
            done = mts(f"{PROBE} --gap 5 --renderer 'prefix/share/mts/adapters/web/run threejs'", 0, own)
            assert f"This project has no three, so {verb} three 0.187.0" in done.stderr
        assert list(Path(scratch).glob("mts-browser-*")) == []


def test_firefox_gives_a_fight_and_a_clean_view():
    """Its WebGL needs an X server, even without a window."""
    browser = shutil.which("firefox-esr") or "firefox"
    for gap, code in ((0.01, 1), (5, 0)):
        run(["xvfb-run", "--auto-servernum", MTS, *PROBE.split(), "--gap", gap, "--viewport", "640x360",
             "--renderer", f"{WEB} threejs --browser {browser}"], code)


def status_of(address, **request):
    try:
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            urllib.request.Request(address, **request)).status
    except urllib.error.HTTPError as error:
        return error.code


def test_any_browser_can_open_the_address_and_nothing_else_is_served():
    Path("secret.js").write_text("export default 1;")
    program = start(f"check --distance 500 --gap 5 --views 50 --json out.json {renderer('threejs --open')}")
    try:
        address = program.stderr.readline().split()[-1]
        port, token = re.fullmatch(r"http://127\.0\.0\.1:(\d+)/([0-9a-f]{32})/", address).groups()
        listening = [line.split()[1] for line in Path("/proc/net/tcp").read_text().splitlines()
                     if line.split()[1].endswith(f":{int(port):04X}")]
        assert listening == [f"0100007F:{int(port):04X}"] and status_of(address) == 200
        for other in (address.replace(token, "0" * 32), address.replace(token + "/", ""), address + "secret.js",
                      address + "../secret.js", address + os.path.abspath("secret.js"), address + "package.json"):
            assert status_of(other) == 404
        assert status_of(address, headers={"Host": f"example.org:{port}"}) == 404
        with chromium(["use-angle=swiftshader", "enable-unsafe-swiftshader"]) as browser:
            browser.get(address)
            assert program.wait(120) == 0
            assert re.search(r"three.js 0.187.*\n.*Done, after \d+ views", browser.execute_script(
                "return document.body.innerText").replace("\n\n", "\n"))
    finally:
        program.kill()
    assert json.loads(Path("out.json").read_text())["cases"][0]["passed"]
