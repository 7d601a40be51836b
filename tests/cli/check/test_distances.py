"""From how near to how far a verdict holds, for each geometry."""

import json
import random
import re
from pathlib import Path

import pytest

from models import Gltf, marked_road, square
from support import mts, parse, row, rows

FEW = "--views 2000"
FEWER = "--views 1000 --viewport 640x360"
# Close to the camera, triangles this large have errors that the offset does not cover.
DECAL = f"--preset threejs --distance 500 --polygon-offset -1,-4 {FEW}"


def random_options(dice, geometry):
    options = [f"-f {dice.choice(['d24', 'd32f'])} --near {dice.choice([0.1, 2])} --far 1e5",
               f"-t {dice.choice(['standard', 'reversed', 'log-fragment', 'linear', 'layered --overlap 0.02'])}",
               dice.choice(["", "--origin-offset 700", "--transform precomposed", ""]),
               f"--kernel 100 --tilt {dice.choice([0, 60])}" if geometry == "planes" else FEWER]
    return " ".join(options), 10 ** dice.uniform(2, 3.7)


def passing_command(geometry, options, distance, dice):
    """One that only just passes, and the distance up to which it does."""
    check = f"check --geometry {'planes' if geometry == 'planes' else 'surfaces'} {options}"
    printed = re.search(r"the safe gap is (\S+);", mts(f"{check} --distance {distance} --gap 0", 1).stdout)[1]
    if geometry != "faces":
        return f"{check} --gap {printed}", distance
    # Far from the origin, a narrow gap fights from the near plane on.
    for share in (dice.uniform(0.3, 0.8), 1, 2):
        scan = f"scan {marked_road(float(printed) * share).save()} {options} --strict"
        table = parse(mts(f"{scan} --distance {distance} -o -", None).stdout)
        safe_to = min((float(entry["safe_to"] or 0) for entry in table), default=distance)
        if safe_to > 3:
            return scan, safe_to
    pytest.fail(f"no gap is safe: {options}")


# The unit tests hold this on fakes, for many more. Here it is drawn in three ways of layering.
@pytest.mark.parametrize("geometry", ["planes", "surfaces", "faces"])
@pytest.mark.parametrize("seed", [5, 8, 10])
def test_a_pass_up_to_a_distance_holds_for_nearer_ones(seed, geometry):
    dice = random.Random(seed)
    options, distance = random_options(dice, geometry)
    shares = [dice.uniform(0.7, 1), dice.uniform(0.05, 0.5)]
    if seed >= 8:
        # Depth is coarsest just before the last of these boundaries, and fine beyond it.
        last = dice.uniform(0.2, 0.45)
        boundaries = ",".join(f"{distance * last * 1.1 ** i:.5g}" for i in range(1 if seed < 10 else 6))
        options += f" --boundaries {boundaries} --overlap 0.02"
        options = re.sub(r"-t \S+", "-t layered", options)
        shares.append(last * 0.99)
    line, distance = passing_command(geometry, options, distance, dice)
    mts(f"{line} --distance {distance}")
    for nearer in (distance * share for share in shares if distance * share > 2.1):
        done = mts(f"{line} --distance {nearer} -o -", None)
        # The planes' search has luck: with seed 5 a layer boundary needs 0.0298, and 0.0348 when it is
        # searched harder. The margin may shrink there, but the gap that passed must not fight. So it may on surfaces
        # before a boundary, where a nearer check's smaller default triangles make other views of the same distances.
        if done.returncode != 0:
            (entry,) = parse(done.stdout)
            assert float(entry["worst_gap"]) < float(entry["gap"]), done.stderr
            if geometry != "planes":
                assert geometry == "surfaces" and seed >= 8
                mts(f"{line} --distance {nearer} --triangle-size {4 * distance}")


def test_a_scan_looks_before_a_layer_boundary():
    marking = Gltf().part("ground", square(100), "grey").part("marking", square(30, 0.1), "white")
    scan = (f"scan {marking.save()} -t layered -f d24 --near 0.01 --far 5000 --boundaries 70 "
            f"--overlap 0.01 --fov 50 --strict {FEWER}")
    mts(f"{scan} --distance 69", 1)
    entry = row(f"{scan} --distance 1000", 1)
    assert 50 <= float(entry["safe_to"]) < float(entry["fights_from"]) < 70
    mts(entry["replay"], 1)


def test_a_figure_that_only_the_nearest_views_set_is_given_without_them_too():
    done = mts(f"check {DECAL} --gap 0 --json r.json", 1)
    (case,) = json.loads(Path("r.json").read_text())["cases"]
    assert f"From {case['settles_from']:g} outwards the safe gap is {case['settled_safe']:g}" in done.stdout
    assert case["safe"] > case["settled_safe"] == 0
    result = row(f"check {DECAL} --gap {case['settled_safe']} --nearest {case['settles_from']}")
    assert float(result["safe"]) == case["settled_safe"] and result["settles_from"] == ""
    assert float(result["nearest"]) == case["settles_from"] < 500 / 16
    assert "nearest views" not in mts(f"check --preset threejs --distance 500 --gap 2 {FEW}").stdout


def test_a_requirement_has_its_own_nearest_distance_and_a_flag_beats_it():
    Path("gate.toml").write_text("nearest = 7\n[[requirements]]\ndistance = 500\ngap = 2\nnearest = 300\n"
                                 "[[requirements]]\ndistance = 50\ngap = 2\n")
    for flag, expected in (("", ["300", "7"]), ("--nearest 20", ["20", "20"])):
        table = rows(f"check --preset threejs --config gate.toml {flag} {FEW}")
        assert [entry["nearest"] for entry in table] == expected
    assert "beyond the farthest" in mts("check --near 1 --distance 5 --gap 1 --nearest 6", 2).stderr
    assert "behind the camera" in mts("check --near 1 --distance 5 --gap 1 --nearest=-1", 2).stderr


def test_the_planes_and_a_scan_take_a_nearest_distance():
    layers = "-t layered --near 0.01 --far 5000 --boundaries 70 --overlap 0.01 --distance 1000"
    for line in (f"check {layers} --geometry planes --kernel 60 --gap 0.02",
                 f"scan {marked_road(0.02).save()} {layers} {FEW} --strict"):
        mts(line, 1)
        assert row(f"{line} --nearest 80")["nearest"] == "80"
