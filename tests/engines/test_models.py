"""`scan` against real three.js, and on every ordinary model of Assimp's own tests."""
from pathlib import Path

import pytest

from models import yard
from support import ANGLE, mts, parse, rows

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
    "glTF/BoxTextured-glTF-Binary/BoxTextured.glb": "torn",
    "PLY/issue623.ply": "torn", "PLY/pond.0.ply": "torn",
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


def test_the_models_are_installed():
    assert len(ORDINARY) > 100 and set(REFUSED) < set(ORDINARY)


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_model_is_scanned_and_its_worst_fight_replays(name):
    line = f"scan '{MODELS / name}' --views 30 --viewport 160x120 -j 1 -o -"
    if name in REFUSED:
        assert REFUSED[name] in mts(line, 2).stderr
        return
    done = mts(line, None)
    table = parse(done.stdout)
    assert done.returncode == any(entry["verdict"] == "fail" for entry in table), done.stderr
    assert {entry["status"] for entry in table} <= {"ok"}
    if done.returncode == 1:
        mts(table[0]["replay"], 1)
