"""Writes small models into a folder, for the fuzzer to start from. Between them they reach each part of the reader."""

import struct
import subprocess
import sys
from pathlib import Path

from models import Gltf, marked_road, square


def with_everything():
    model = Gltf().part("road", square(4), "grey", rotation=[0, 0, 0, 1], scale=[1, 2, -1], translation=[1, 2, 3])
    model.json["materials"][0]["emissiveTexture"] = {"index": 0}
    model.primitive()["attributes"].update(NORMAL=model.accessor([(0, 1, 0)] * 4),
                                           TEXCOORD_0=model.accessor([(0, 255)] * 4, "B", normalized=True))
    model.json["accessors"][0]["sparse"] = {
        "count": 1, "indices": {"bufferView": model.view(bytes(1)), "componentType": 5121},
        "values": {"bufferView": model.view(bytes(12))}}
    identity = [float(i % 5 == 0) for i in range(16)]
    model.append("skins", {"joints": [0], "inverseBindMatrices": model.accessor([identity])})
    model.append("cameras", {"perspective": {"yfov": 1, "znear": 0.1, "zfar": 9}})
    instances = {"attributes": {"TRANSLATION": model.accessor([(0, 0, 0), (0, 1, 0)])}}
    model.node("fan", mesh=model.mesh((square(1)[0], None), "red", mode=6), skin=0, camera=0, matrix=identity,
               children=[0], extensions={"EXT_mesh_gpu_instancing": instances})
    return model


def main(folder):
    for name, model in (("plain", marked_road(0.1)), ("everything", with_everything())):
        for ending in ("gltf", "glb"):
            model.save(folder / f"{name}.{ending}")
    subprocess.run(["gltfpack", "-cc", "-i", folder / "plain.glb", "-o", folder / "meshopt.glb"], check=True)
    header = ("ply\nformat {} 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
              "element face 1\nproperty list uchar int vertex_indices\nend_header\n")
    (folder / "text.ply").write_text(header.format("ascii") + "0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n")
    for name, order in (("big", ">"), ("little", "<")):
        (folder / f"{name}.ply").write_bytes(header.format(f"binary_{name}_endian").encode() + bytes(36) +
                                             struct.pack(f"{order}B3i", 3, 0, 1, 2))
    (folder / "text.stl").write_text("solid a\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nendsolid\n")
    (folder / "model.obj").write_text("o a\nusemtl b\nv 0 0 0\nv 2 0 0\nv 1 1 0\nv 1 3 0\nvt 0 0\nf 1/1 2/1 3/1 -1/1\n")
    (folder / "binary.stl").write_bytes(bytes(80) + struct.pack("<I", 1) + bytes(50))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
