"""What release c72c055 brought: the paper's experiment, and gates on its planes."""

from pathlib import Path

import pytest

from both import FEW, PRESETS, RELEASE, run_both
from support import FIXTURES, NO_CLIP_CONTROL, SMALL, SOFTPIPE, ZINK, mts

SCENES = ["--tilt 60", "--tilt -88", "--origin-offset 1e4", "--origin-offset 700 --transform precomposed",
          "--origin-offset 6.4e6 --transform camera-relative", "--ortho 30", "--polygon-offset -1,-2",
          "--far-subdivisions 7", "--subdivisions 1", "--viewport 640x480 --fov 60 --kernel-at corner", "--samples 4",
          "--api gles", "--api gles --precision mediump --far 1000", "--clip-range zero-to-one", "--tolerance 0",
          "--clip-range negative-one-to-one", "--rotation 5 --rotation-rates 1,2,3 --rotation-phases 0,1,2",
          "--first-pose 77 --pose-step 0.3 --plane-scale 2", "--boundaries 500 --overlap 0.01 --k 0.01",
          "--layers 4 --layer-technique reversed", "--method readback"]
COMMANDS = [
    "measure", "measure --safe --distances 40000", f"measure -t all -f all {FEW}",
    *(f"measure -t all -f d24,d32f {scene} --distances 3,700 --safe {SMALL}" for scene in SCENES),
    *(f"measure --preset {name} {SMALL}" for name in PRESETS),
    f"measure -t own --vertex-depth 'z_near / w' --reversed-depth {FEW}", f"measure {FEW} --shard 2/3",
    f"measure --config {FIXTURES}/v1/config.toml --safe", f"measure --config {RELEASE}/docs/gate.toml",
    "predict", "predict -t all -f all --near 0.03 --far 7e4 --distances 0.01:1e5:9", "predict -t all --ortho 5",
    "probe --distance 4096 --gap 1", "probe --distance 4096 --gap 9", "probe --distance 100 --gap 0 --samples 4",
    "probe -t layered --distance 31622 --gap 900", "probe --far 3e7 --distance 100 --gap 2.8e7 --poses 3",
    "devices", "devices --api gles", "artifacts", "artifacts --scene seam,jitter --api gles --viewport 64x48",
    "cost -t reversed,log-fragment --viewport 16x16 --rounds 3",
]
GATES = [
    "check --preset threejs --distance 500 --gap 0.05", "check -t all -f d24,d32f --distance 5000 --gap 0.5",
    f"check --config {RELEASE}/docs/gate.toml", f"check --config {FIXTURES}/v1/config.toml",
    "check --tilt 80 --distance 300 --gap 1", "check --kernel 64 --distance 1e8 --gap 5e8",
    "check --preset godot --poses 11 --distance 4000 --gap 0.1", "check --preset flightgear --distance 50 --gap 1",
    "advise --preset threejs --distance 500 --gap 0.05", "advise --preset threejs --distance 100 --gap 0 --kernel 60",
    "advise -t reversed -f d24 --distance 4096 --gap 0.01 --kernel 60", "advise --distance 1e6 --gap 0.01 --kernel 60",
    "advise -t reversed -f d32f --near 0.02 --far 4000 --origin-offset 700 --distance 2 --gap 5e-5 --kernel 60",
    "advise --config named.toml --kernel 40",
]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_gives_the_released_rows(line):
    assert run_both(line, "-o {}.csv") < 2 or line.startswith("probe")
    if line.startswith("measure"):
        assert " 0 missing, 0 improved" in mts("compare old.csv new.csv --tolerance 1").stdout


@pytest.mark.parametrize("env", [SOFTPIPE, ZINK, NO_CLIP_CONTROL], ids=["softpipe", "zink", "no clip control"])
def test_other_drivers_give_the_released_rows(env):
    assert run_both(f"measure -t all -f d24,d32f --distances 700 {SMALL}", "-o {}.csv", env) == 0


@pytest.mark.parametrize("line", GATES)
def test_a_gate_gives_the_released_verdict_and_json(line):
    Path("named.toml").write_text('[[requirements]]\nname = "007"\ndistance = 900\ngap = 0.01\n')
    assert run_both(line, "-o {0}.csv --json {0}.json") < 2
