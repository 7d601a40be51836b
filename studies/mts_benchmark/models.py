"""Large models for timing `mts scan`."""
import array
import json
import math
import random
import struct
from pathlib import Path
from typing import Any


def write_glb(path: Path, positions: "array.array[float]", indices: "array.array[int]",
              places: list[dict[str, Any]], materials: int = 2) -> Path:
    """One mesh in each of the places. The first ones each have a material of their own."""
    vertex_bytes = len(positions) * 4
    data = positions.tobytes() + indices.tobytes()
    text = json.dumps({
        "asset": {"version": "2.0"}, "buffers": [{"byteLength": len(data)}],
        "bufferViews": [{"buffer": 0, "byteLength": vertex_bytes},
                        {"buffer": 0, "byteOffset": vertex_bytes, "byteLength": len(indices) * 4}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": len(positions) // 3},
                      {"bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": len(indices)}],
        "materials": [{"emissiveFactor": [index / materials] * 3} for index in range(materials)],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": material}]}
                   for material in range(materials)],
        "nodes": [{"name": f"part {index}", "mesh": min(index, materials - 1), **place}
                  for index, place in enumerate(places)],
    }).encode()
    text += b" " * (-len(text) % 4)
    path.write_bytes(struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON") + text +
                     struct.pack("<I4s", len(data), b"BIN\0") + data)
    return path


def hills(cells: int) -> tuple["array.array[float]", "array.array[int]"]:
    """100 wide."""
    along = [100 * index / cells for index in range(cells + 1)]
    positions = array.array("f", (number for x in along for z in along
                                  for number in (x, 4 * math.sin(x / 7) * math.cos(z / 9), z)))
    corners = (0, 1, cells + 2, 0, cells + 2, cells + 1)
    return positions, array.array("I", (row * (cells + 1) + column + corner for row in range(cells)
                                        for column in range(cells) for corner in corners))


def snow_on_hills(folder: Path, triangles: int) -> Path:
    """Two layers a little apart, so that every triangle is in a pair."""
    return write_glb(folder / f"hills-{triangles}.glb", *hills(round(math.sqrt(triangles / 4))),
                     [{}, {"translation": [0.013, 0.02, 0.007]}])


def layered_town(folder: Path) -> Path:
    """As dense in close layers as Littlest Tokyo: about 140,000 triangles in 70 parts, and 200 pairs with all sorts of
    gaps. Its parts lie in stacks, so most pairs are covered."""
    chance = random.Random(1)
    places: list[dict[str, Any]] = []
    for index in range(70):
        site, layer = divmod(index, 7)
        below = places[-1]["translation"][1] if layer else 60 * (site % 3)
        places.append({"translation": [110 * (site % 4) + chance.random(), below + 10 ** chance.uniform(-2, 0.5),
                                       110 * (site // 4) + chance.random()]})
    return write_glb(folder / "town.glb", *hills(32), places, materials=70)


def stack(folder: Path, copies: int) -> Path:
    return write_glb(folder / f"stack-{copies}.glb", *hills(2), [{}] * copies)


def many_meshes(folder: Path, count: int) -> Path:
    """Squares in a field, each a mesh of its own. The last lies on the first, so that the model is also drawn."""
    side = math.ceil(math.sqrt(count))
    places = [{"translation": [110 * (index % side), 0, 110 * (index // side)]} for index in range(count - 1)]
    return write_glb(folder / f"meshes-{count}.glb", *hills(1), [*places, {}], materials=count)
