"""`scan` against real three.js, and on every ordinary model of Assimp's own tests."""
import json
import re
from pathlib import Path
from urllib.parse import quote

import pytest

from models import HARD_TO_SEE, Gltf, box, cut_out_rug, glass_panes, marked_road, square, yard
from support import ANGLE, BUILD, mts, parse, rows, run

MODELS = Path("/usr/share/assimp/models")


def test_threejs_fights_where_scan_fails_and_nowhere_else(three):
    table = rows(f"scan {yard().save('model.gltf')} {ANGLE} --preset threejs --distance 120 --views 10000", 1)
    assert [entry["verdict"] for entry in table] == ["fail", "fail", "fail", "pass"]
    for entry in table:
        def views(distance, count):
            return three("partOverPart", Path("model.gltf").read_text(), entry["front"], entry["back"], distance, count)

        if entry["verdict"] == "fail":
            assert views(120, 300)["fights"] > 0, entry["front"]
        if entry["safe_to"]:
            assert views(float(entry["safe_to"]), 600) == {"fights": 0, "seen": 600}, entry["front"]


GENERATED = {
    "coincident": (marked_road(0), True), "a narrow gap": (marked_road(0.0005), True),
    "a wider gap": (marked_road(0.003), True), "a safe gap": (marked_road(0.1), False),
    "half covered": (marked_road(0).part("crate", box((3, 0, -6), (15, 3, 9)), "blue"), True),
    "wholly covered": (marked_road(0).part("hall", box((-2, -1, -2), (9, 3, 9)), "blue"), False),
    "on a wall": (Gltf().part("road", box((-20, -20, -2), (20, 0, 2)), "grey").part(
        "marking", square(6, 0.0004), "white", rotation=[0.70710678, 0, 0, 0.70710678], translation=[4, -9, 2]), True)}


@pytest.mark.parametrize("case", GENERATED)
def test_pixels_agree_with_threejs_within_a_factor_of_three(call_in_browser, case):
    model, flickers = GENERATED[case]
    table = rows(f"scan {model.save('model.gltf')} {ANGLE} --preset threejs --viewport 960x540 --views 100", flickers)
    ours = sum(int(entry["pixels"]) for entry in table if entry["front"] == "marking")
    text = Path("model.gltf").read_text()
    theirs = call_in_browser("/flicker.js", "mostWrongPixels", text, "marking", "road", 960, 540)
    assert theirs / 3 <= ours <= 3 * theirs and (theirs > 75) == flickers
    if case.endswith("covered"):
        assert (call_in_browser("/flicker.js", "mostChangingPixels", text, 960, 540, 1e-4) > 75) == flickers


NEW_VIEWS = {**HARD_TO_SEE, "glass": glass_panes(), "a cut-out": cut_out_rug(3)}


@pytest.mark.parametrize("case", NEW_VIEWS)
def test_threejs_flickers_in_the_view_that_failed_a_model(call_in_browser, case):
    worst = rows(f"scan {NEW_VIEWS[case].save('model.gltf')} {ANGLE} --preset threejs --views 100", 1)[0]
    camera = [float(number) for number in worst["pixels_replay"].split("view/")[1].split("/")[2:8]]
    text = Path("model.gltf").read_text()
    if case in HARD_TO_SEE:
        theirs = call_in_browser("/flicker.js", "mostWrongPixels", text, "rug", "floor", 1920, 1080, camera)
    else:
        # These need their own materials. With so few triangles, one way to nudge them may change nothing.
        theirs = max(call_in_browser("/flicker.js", "mostChangingPixels", text, 1920, 1080, nudge, camera)
                     for nudge in (1e-4, -1e-4))
    assert int(worst["pixels"]) / 3 <= theirs <= 3 * int(worst["pixels"])


def test_threejs_shows_nothing_where_cut_outs_overlap_only_in_their_holes(call_in_browser):
    mts(f"scan {cut_out_rug(-7).save('model.gltf')} {ANGLE} --preset threejs --views 100 --viewport 640x360")
    assert call_in_browser("/flicker.js", "mostChangingPixels", Path("model.gltf").read_text(), 640, 360, 1e-4) == 0


@pytest.mark.parametrize("model, code", [(yard(), 1), (marked_road(1), 0)], ids=["a failure", "a pass"])
def test_the_marked_model_is_valid_by_khronoss_validator(model, code):
    mts(f"scan {model.save()} --preset threejs --views 100 --viewport 640x360 --marked marked.glb", code)
    script = ("require(process.argv[1]).validateBytes(new Uint8Array(require('fs').readFileSync('marked.glb')))"
              ".then((report) => console.log(JSON.stringify(report.issues)))")
    issues = json.loads(run(["node", "--eval", script, BUILD / "engines/node_modules/gltf-validator"]).stdout)
    assert issues["numErrors"] == issues["numWarnings"] == 0, issues


# Each of these is broken on purpose, or needs what the reader lacks. The words are those of the refusal.
REFUSED = {
    "Collada/library_animation_clips.dae": "Cannot parse string", "FBX/transparentTest.fbx": "offset is out of range",
    "glTF/BoxTextured-glTF-Binary/BoxTextured.glb": "truncated",
    "PLY/issue623.ply": "truncated", "PLY/pond.0.ply": "truncated",
    "glTF2/BoxTextured-glTF-techniqueWebGL/BoxTextured.gltf": "KHR_technique_webgl",
    "glTF2/BoxWithInfinites-glTF-Binary/BoxWithInfinites.glb": "not finite",
    "glTF2/IncorrectVertexArrays/Cube.gltf": "no whole triangles",
    "glTF2/IndexOutOfRange/AllIndicesOutOfRange.gltf": "uses vertex",
    "glTF2/IndexOutOfRange/IndexOutOfRange.gltf": "uses vertex",
    "glTF2/MissingBin/BoxTextured.gltf": "cannot read", "glTF2/RecursiveNodes/RecursiveNodes.gltf": "cycle",
    "glTF2/SchemaFailures/sceneWrongType.gltf": "not a whole number", "glTF2/wrongTypes/badArray.gltf": "wrong type"}
FORMATS = {".gltf", ".glb", ".obj", ".stl", ".ply", ".fbx", ".dae", ".ifc"}
ORDINARY = sorted(str(path.relative_to(MODELS)) for path in MODELS.rglob("*")
                  if path.suffix.lower() in FORMATS and not {"invalid", "fuzzer_data"} & set(path.parts))


# three.js's loaders refuse these, or lose their strips and polygons.
NOT_FOR_THREEJS = {"Collada/cube_emptyTags.dae", "Collada/cube_tristrips.dae", "Collada/earthCylindrical.DAE",
                   "Collada/teapots.DAE", "FBX/box.fbx", "OBJ/testmixed.obj"}
# Assimp refuses these, so the counts are those of the files' own accessors of indices, divided by three.
COUNTED_IN_THE_FILE = {
    "glTF2/TestNoRootNode/NoScene.gltf": 0, "glTF2/issue_3269/texcoord_crash.gltf": 10,
    **{f"glTF2/wrongTypes/bad{name}.gltf": 12 for name in ("Extension", "Number", "Object", "String", "Uint")}}


def triangles_by_another_reader(three, name):
    """Assimp counts glTF. It reads some other formats for us, so three.js counts those that it can."""
    if name in COUNTED_IN_THE_FILE:
        return COUNTED_IN_THE_FILE[name]
    if name not in NOT_FOR_THREEJS and not name.lower().endswith((".gltf", ".glb", ".ifc")):
        return three("triangleCount", f"/models/{quote(name)}")
    run(["assimp", "export", MODELS / name, "triangles.obj", "--triangulate"])
    return Path("triangles.obj").read_bytes().count(b"\nf ")


def test_the_models_are_installed():
    assert len(ORDINARY) > 100 and set(REFUSED) < set(ORDINARY)


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_model_is_read_whole_and_its_worst_fight_replays(three, name):
    line = f"scan '{MODELS / name}' --views 30 --viewport 160x120 -j 1 --verbose -o -"
    if name in REFUSED:
        assert REFUSED[name] in mts(line, 2).stderr
        return
    # Its own camera does not reach across it, so it is scanned only up to a distance that is given.
    done = mts(line + " --distance 9000" * (name == "FBX/spider.fbx"), None)
    assert int(re.search(r"Scanned (\d+) triangles", done.stderr)[1]) == triangles_by_another_reader(three, name)
    table = parse(done.stdout)
    assert done.returncode == any(entry["verdict"] == "fail" for entry in table), done.stderr
    assert {entry["status"] for entry in table} <= {"ok"}
    if done.returncode == 1:
        mts(table[0]["replay"], 1, cwd=(MODELS / name).parent)
