"""`scan` against real three.js, and on every ordinary model of Assimp's own tests."""
import re
from pathlib import Path
from urllib.parse import quote

import pytest

from models import yard
from support import ANGLE, mts, parse, rows, run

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
    """We read glTF 2 ourselves, so Assimp counts that. Assimp reads the rest for us, so three.js counts what it can."""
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
    line = f"scan '{MODELS / name}' --views 30 --viewport 160x120 -j 1 -o -"
    if name in REFUSED:
        assert REFUSED[name] in mts(line, 2).stderr
        return
    done = mts(line, None)
    assert int(re.search(r"Scanned (\d+) triangles", done.stderr)[1]) == triangles_by_another_reader(three, name)
    table = parse(done.stdout)
    assert done.returncode == any(entry["verdict"] == "fail" for entry in table), done.stderr
    assert {entry["status"] for entry in table} <= {"ok"}
    if done.returncode == 1:
        mts(table[0]["replay"], 1)
