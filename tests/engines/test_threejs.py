"""Our verdicts on ANGLE's SwiftShader, held against real three.js in Chromium on the same rasteriser."""
import pytest

from support import ANGLE_AS_STORED, mts, row

MODES = {"standard": "--preset threejs", "log": "--preset threejs-log", "reversed": "--preset threejs-reversed"}
SLAB = 1414  # its diagonal is the default triangle size at 500


@pytest.mark.parametrize("mode", MODES)
def test_threejs_is_clean_at_our_safe_gap_and_fights_at_a_twentieth(three, mode):
    safe = float(row(f"check {ANGLE_AS_STORED} {MODES[mode]} --distance 500 --gap 0", 1)["safe"])
    at_safe = three("markingOverSlab", mode, safe, SLAB, 1500)
    at_twentieth = three("markingOverSlab", mode, safe / 20, SLAB, 300)
    print(f"{mode}: safe {safe}; of 1500 views there, {at_safe}; of 300 at a twentieth, {at_twentieth}")
    assert at_safe == {"fights": 0, "seen": 1500}
    assert at_twentieth["fights"] > 10


@pytest.mark.parametrize("camera, config", [
    (["PerspectiveCamera"], "near = 0.1\nfar = 2000\nfov = 50\n"),
    (["PerspectiveCamera", 75, 1.5, 0.25, 40000], "near = 0.25\nfar = 40000\nfov = 75\n"),
    (["OrthographicCamera", -400, 400, 300, -300, -1000, 5000], "near = -1000\nfar = 5000\northo = 600\n")])
def test_explain_reads_what_threejs_prints(three, camera, config):
    for text in three("printedMatrices", *camera):
        assert config in mts("explain", input=text).stdout, text
