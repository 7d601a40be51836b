import os
import shutil
from pathlib import Path

import pytest

from support import EARLIER, MTS, NO_DRIVER, SMALL, mts, read, run, start

ONE = f"measure -t standard -f d24 --distances 64 {SMALL}"


@pytest.mark.parametrize("line, words", [
    ("", "a command is needed"), ("mesure", "did you mean 'measure'"), ("measure --neer 1", "did you mean '--near'"),
    ("measure -t revresed", "did you mean 'reversed'"), ("measure -f d23", "did you mean 'd24'"),
    ("measure --preset godo", "did you mean 'godot'"), ("measure --method fats", "did you mean 'fast'"),
    ("measure -t standard reversed", "commas"), ("measure --near 0", "greater than 0"),
    ("measure --near -1", "greater than 0"), ("measure --far 1", "greater than near"),
    ("measure --near 1 --far 1.00000001", "as float32"), ("measure --near nan", "finite"),
    ("measure --far inf", "finite"), ("measure --far 1e39", "float32"), ("measure --near 1e-40", "float32"),
    ("measure --near 2e38 --far 3e38", "projection matrix"), ("measure --k 1e30 --far 1e30", "k times far"),
    ("measure --kernel 5000", "limit of 4096"), ("measure --kernel 2.5", "whole number"),
    ("measure --distances 1:1e9:1e9", "limit"), ("measure --distances 1:1e9:50000", "limit of 100000"),
    ("measure --distances 1,,2", "empty item"), ("measure --near ''", "--near"), ("measure -j 0", "at least 1"),
    ("measure --viewport 100x100", "does not fit"), ("measure --viewport 1920", "WIDTHxHEIGHT"),
    ("measure --tilt 90", "limit"), ("measure --polygon-offset 1", "2 numbers"), ("measure --boundaries 9,3", "rise"),
    ("measure -t layered --boundaries 2e9", "between near"), ("measure --boundaries 5 --layers 3", "make 2 layers"),
    ("measure -t layered --layer-technique infinite", "within a layer"), ("measure --precision mediump", "gles"),
    ("measure -t infinite --ortho 5", "orthographic"), ("measure -t linear --polygon-offset -1,-1", "gl_FragDepth"),
    ("measure --shard 0/2", "counts from 1"), ("measure --shard 3/2", "limit"), ("measure --resume", "-o FILE"),
    ("measure --config absent.toml", "cannot read absent.toml"), ("measure --config /dev/zero", "limit"),
    ("probe --gap 1", "--distance is required"), ("probe --distance 5 --gap -1", "negative"),
    ("probe -t all --distance 5 --gap 1", "one set-up"), ("check --distance 5 --gap 1", "needs your camera"),
    ("check --near 1 --distance 500 --gap 0.05 --distance 10 --gap 0.01", "--distance is given twice"),
    ("report" + " a.csv" * 101, "limit of 100"),
    ("check --distance 5 --gap -1", "negative"),
    ("check --near 1 --distance 2e9 --gap 1", "outside the clip range"),
    ("advise --distance 0.05 --gap 1", "outside the clip range"), ("advise --distance 5 --gap 2e9", "does not fit"),
    ("check --distance 5 --gap 1 --json a --junit a", "would overwrite"), ("compare one.csv", "OLD.csv NEW.csv"),
    ("check --distance 5 --gap 1 -o - --json -", "both go to standard output"),
    ("report a.csv -o ./a.csv", "would overwrite"), ("artifacts --scene sean", "did you mean 'seam'"),
    ("artifacts --scene msaa --samples 1", "4 or more"), ("artifacts --scene jitter --transform x", "unknown"),
    ("cost --workload overdrew", "did you mean 'overdraw'"), ("cost --rounds 1", "at least 3"),
    ("measure --views 9", "--geometry surfaces"), ("advise --distance 5 --triangle-size 0", "greater than 0"),
    ("measure --angle-platform dx11", "did you mean 'd3d11'"), ("measure --egl-library . --context glfw", "need EGL"),
    ("view -t all", "two sides")])
def test_bad_input_exits_2_before_any_drawing(line, words):
    # With no driver, anything that reached the device would exit 3.
    done = mts(line, 2, NO_DRIVER)
    assert words in done.stderr and done.stdout == ""


@pytest.mark.posix
def test_options_that_load_code_come_only_from_the_command_line():
    for key in ("egl-library", "Angle_Platform"):
        Path("c.toml").write_text(f'{key} = "vulkan"')
        assert "only from the command line" in mts("measure --config c.toml", 2).stderr
    assert "absent/libEGL" in mts(f"{ONE} --egl-library absent", 3).stderr
    assert "needs ANGLE" in mts(f"{ONE} --angle-platform vulkan", 3).stderr


def test_a_run_without_a_display_prints_no_error():
    assert "error" not in mts(ONE).stderr


@pytest.mark.posix
def test_no_context_exits_3_with_a_remedy_and_leaves_the_old_result():
    shutil.copy(EARLIER, "out.csv")
    assert "libegl-mesa0" in mts(f"{ONE} -o out.csv", 3, NO_DRIVER).stderr
    assert "xvfb-run" in mts(f"{ONE} --context glfw -o out.csv", 3).stderr
    assert Path("out.csv").read_bytes() == EARLIER.read_bytes() and os.listdir() == ["out.csv"]
    mts("predict", 0, NO_DRIVER)


@pytest.mark.parametrize("output, words", [("absent/out.csv", "create its folder"), (".", "Is a directory")])
def test_an_unwritable_output_exits_3_before_the_work(output, words):
    error = mts(f"{ONE} -o {output}", 3).stderr
    assert words in error and "Device" not in error


@pytest.mark.posix
def test_a_full_or_closed_output_exits_3():
    assert "No space left" in mts(f"{ONE} -o /dev/full", 3).stderr
    with start(f"{ONE} -o -") as process:
        process.stdout.close()
        assert "standard output" in process.stderr.read() and process.wait() == 3


@pytest.mark.posix
def test_workers_start_with_the_standard_streams_closed():
    run(["bash", "-c", f"{MTS} {ONE} -o out.csv <&- >&- 2>&-"])
    assert read("out.csv")[0]["status"] == "ok"


@pytest.mark.posix
def test_an_output_is_written_through_a_link_and_keeps_its_permissions():
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    mts(f"{ONE} -o link.csv")
    assert Path("link.csv").is_symlink() and len(read("real.csv")) == 1
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600
