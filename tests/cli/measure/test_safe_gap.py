"""The safe gap, what limits a result, and the check that rests on them."""
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import NO_CLIP_CONTROL, flags_of, mts, row, rows

FEW = "--near 1 --views 1000"


def test_safe_is_a_small_margin_above_a_fight_that_replays():
    for result in rows("measure -t standard,reversed,log-vertex,linear --distances 1100 --safe"):
        safe, worst = float(result["safe"]), float(result["worst_gap"])
        assert worst < safe <= max(1.5 * worst, worst + 2 * float(result["vertex_limit"]))
        assert safe >= float(result["mts"]) and 550 <= float(result["worst_distance"]) <= 1100
        mts(f"probe {flags_of(result)} --distance {result['worst_distance']} --gap {worst} "
            f"--first-pose {result['worst_pose']} --poses 1", 1)
        mts(f"check {flags_of(result)} --distance 1100 --gap {safe}")


def test_safe_finds_the_whole_step_that_mts_misses():
    result = row("measure -t linear -f d24 --distances 1100 --safe")
    assert float(result["mts"]) < 10 and float(result["worst_gap"]) == pytest.approx(59.6, rel=0.05)


def test_safe_looks_on_the_near_side_of_a_layer_boundary():
    result = row("measure -t layered -f d24 --boundaries 1000 --overlap 0.01 --distances 1500 --safe")
    assert float(result["mts"]) < 0.01 and float(result["safe"]) > 0.2


def test_a_crack_between_layers_has_no_safe_gap():
    result = row("measure -t layered -f d24 --distances 40000 --safe")
    assert result["status"] == "ok" and result["safe"] == "" and "--overlap" in result["reason"]


def test_a_margin_that_the_depth_cannot_show_is_no_safe_gap():
    result = row("measure -t infinite -f d24 --near 0.01 --distances 40202.686 --safe")
    assert (result["status"], result["safe_status"], result["safe"]) == ("ok", "unresolved", "")


def test_grazing_planes_far_from_the_origin_have_no_safe_gap():
    options = "measure -t log-fragment -f d24 --tilt 88 --origin-offset 6.4e6 --distances 3000 --safe"
    assert "edge-on" in row(options)["reason"]
    assert float(row(f"{options} --transform camera-relative")["safe"]) > 0


def test_steep_coarse_triangles_under_vertex_depth_have_no_safe_gap():
    options = "-t linear-vertex -f d32f --near 0.01 --far 1e7 --tilt 80"
    mts(f"probe {options} --distance 1478707.375 --gap 3.5 --first-pose 342855811 --poses 1", 1)
    assert "subdivide more" in row(f"measure {options} --distances 2533957 --safe")["reason"]
    assert float(row(f"measure {options} --distances 2533957 --safe --subdivisions 64")["safe"]) > 0


def test_an_offset_that_is_only_just_enough_has_no_safe_gap():
    options = "-t partitioned -f d24s8 --clip-range zero-to-one --near 10 --far-subdivisions 7 --distances 4e8 --safe"
    assert "more units" in row(f"measure {options} --polygon-offset -1,-2")["reason"]
    assert row(f"measure {options} --polygon-offset -1,-8")["safe"] == "0"


@pytest.mark.parametrize("options, cause", [
    ("-t linear -f d24", "format"), ("-t reversed -f d24", "format"), ("-t log-fragment -f d16", "format"),
    ("-t standard -f d16", "format"), ("-t x --fragment-depth 'w / z_far' -f d24", "format"),
    ("-t reversed -f d32f", "vertex"), ("-t linear -f d32f", "vertex"),
    ("-t reversed -f d32f --origin-offset 1e7", "vertex"),
    ("-t reversed -f d32f --clip-range negative-one-to-one", "arithmetic"), ("-t standard -f d32", "arithmetic"),
    ("-t log-vertex -f d32f --k 1e-7", "arithmetic")])
def test_limited_by_names_a_cause_that_is_known(options, cause):
    assert row(f"measure {options} --distances 4096")["limited_by"] == cause


def test_a_failed_check_gives_a_probe_that_fights_and_all_its_reports():
    done = mts(f"check --distance 5000 --gap 0.05 {FEW} --junit r.xml --markdown r.md --json r.json "
               "--snapshots frames", 1)
    replay = re.search("replay: (.*)", done.stdout)[1]
    mts(replay, 1)
    assert replay in ElementTree.parse("r.xml").find(".//failure").text and replay in Path("r.md").read_text()
    (case,) = json.loads(Path("r.json").read_text())["cases"]
    assert case["replay"] == replay and case["safe"] > 0.05 and not case["passed"]
    assert len(list(Path("frames").glob("*.png"))) == 1


def test_check_covers_all_nearer_distances():
    layers = "-t layered --boundaries 1000 --overlap 0.01"
    mts(f"probe {layers} --distance 5000 --gap 0.05")
    assert float(row(f"check {layers} --distance 5000 --gap 0.05 {FEW}", 1)["worst_distance"]) < 1010
    # Finer far away than near the camera, which no prediction foresees.
    upside_down = "-t x -f d16 --fragment-depth 'w * w / (z_far * z_far)' --far 1000"
    mts(f"probe {upside_down} --distance 900 --gap 0.1")
    mts(f"check {upside_down} --distance 900 --gap 0.1 {FEW}", 1)


def test_a_config_lists_requirements_and_one_failure_fails_all():
    Path("c.toml").write_text('[[requirements]]\nname = "near"\ndistance = 10\ngap = 0.01\n'
                              '[[requirements]]\nname = "far"\ndistance = 1e4\ngap = 0.01\n')
    assert [(entry["requirement"], entry["verdict"]) for entry in rows(f"check --config c.toml {FEW}", 1)] == \
        [("near", "pass"), ("far", "fail")]
    mts(f"check --config c.toml --distance 10 --gap 1 {FEW}")


def test_a_name_that_looks_like_a_number_stays_text():
    Path("c.toml").write_text('kernel = 20\n[[requirements]]\nname = "007"\ndistance = 10\ngap = 1\n')
    mts("advise --config c.toml --geometry planes --try-formats d24 --json advice.json")
    assert {entry["requirement"] for entry in json.loads(Path("advice.json").read_text())["table"]} == {"007"}


def test_what_cannot_be_measured_never_passes():
    assert row("check --near 1 --distance 1e8 --gap 5e8", 1)["status"] == "unresolved"
    mts(f"check -t reversed --distance 10 --gap 1 {FEW}", 3, NO_CLIP_CONTROL)
    mts(f"check -t standard,reversed --distance 10 --gap 1 {FEW}", 3, NO_CLIP_CONTROL)
    mts(f"check -t standard,reversed --distance 10 --gap 0 {FEW}", 1, NO_CLIP_CONTROL)
    mts(f"check -t reversed -f d32f --far 100 --distance 100 --gap 0.1 {FEW}")
