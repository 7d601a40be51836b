"""The Vulkan example, taken in by FetchContent, and held to our OpenGL model."""
import shutil
from pathlib import Path

import pytest

from support import ANGLE_AS_STORED, ANGLE_FOLDER, MTS, ROOT, row, run

LAVAPIPE = {"VK_ICD_FILENAMES": str(next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json"))), "LP_NUM_THREADS": "0"}
QUESTION = "check --distance 100 --nearest 50 --gap 0 --views 300"
CAMERA = "--near 0.1 --far 2e5 --viewport 1280x720"


def safe_gap(options, env=None):
    return float(row(f"{QUESTION} {options}", 1, env)["safe"])


def test_it_builds_without_mts_and_has_the_safe_gaps_of_our_model():
    shutil.copytree(ROOT / "adapters/vulkan", "my engine")
    lists = Path("my engine/CMakeLists.txt")
    lists.write_text(lists.read_text().replace("find_package(mts REQUIRED)", f"""include(FetchContent)
        FetchContent_Declare(mts SOURCE_DIR "{ROOT}")
        FetchContent_MakeAvailable(mts)"""))
    run(["cmake", "-S", "my engine", "-B", "its build", "-G", "Ninja", "-DCMAKE_CXX_FLAGS=-O1"])
    assert "mts_" not in run(["cmake", "--build", "its build"]).stdout
    failed = run(["ctest", "--test-dir", "its build", "-V"], 8, {**LAVAPIPE, "DEPTH_ORDER": "standard"}).stdout
    assert "no longer reversed" in failed and str(MTS) in failed

    engine = "--renderer \"'its build/adapter'\""
    for technique in ("standard", "reversed"):
        for name in ("d16", "d24", "d32f"):
            theirs = safe_gap(engine, {**LAVAPIPE, "DEPTH_ORDER": technique, "DEPTH_FORMAT": name})
            ours = safe_gap(f"{CAMERA} -t {technique} -f {name} --clip-range zero-to-one")
            assert ours / 2 <= theirs <= 2 * ours, (technique, name)

    # SwiftShader snaps to 4 bits by itself, so no grid may be added to that.
    snapping = {"VK_ICD_FILENAMES": f"{ANGLE_FOLDER}/vk_swiftshader_icd.json"}
    own, asked = (row(f"{QUESTION} {engine} --subpixel-bits {bits}", 1, snapping) for bits in ("device", 4))
    assert own["worst_pose"] == asked["worst_pose"] and own["safe"] == asked["safe"]
    assert float(own["safe"]) == pytest.approx(safe_gap(f"{CAMERA} -t reversed {ANGLE_AS_STORED}"), rel=0.5)
