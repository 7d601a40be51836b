"""`scan` on every ordinary model of Assimp's own tests, with another reader's count of triangles."""
import re
from pathlib import Path
from urllib.parse import quote

import pytest

from support import mts, parse, run

MODELS = Path("/usr/share/assimp/models")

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
# The spider's own camera does not reach across it. Under a nearer plane, the house has three more pairs whose faces
# are too small to be measured by themselves.
OWN_OPTIONS = {"FBX/spider.fbx": "--distance 9000", "IFC/AC14-FZK-Haus.ifc": "--near 1"}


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
    done = mts(f"{line} {OWN_OPTIONS.get(name, '')}", None)
    triangles = triangles_by_another_reader(three, name)
    assert int(re.search(r"Scanned (\d+) triangles", done.stderr)[1]) == triangles
    if triangles == 0 or name == "OBJ/number_formats.obj":  # whose one triangle has no area
        assert done.returncode == 2 and "nothing to scan" in done.stderr
        return
    table = parse(done.stdout)
    assert done.returncode == any(entry["verdict"] == "fail" for entry in table), done.stderr
    assert {entry["status"] for entry in table} <= {"ok"}
    if done.returncode == 1:
        mts(table[0]["replay"], 1, cwd=(MODELS / name).parent)
