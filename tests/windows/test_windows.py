"""What only the Windows program has to get right, and its agreement with the Linux one on the same driver."""
import os
import re
import shutil
import signal
import subprocess
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from models import yard
from support import EARLIER, MTS, PROGRAM, ROOT, SMALL, environment, mts, read, row, run, start, wait_for

PLAN = f"measure -t standard,log-fragment --distances 2:1e6:200 {SMALL}"
JOURNAL = Path("out.csv.partial")


def on_linux(line, code=0):
    return run([MTS, *line.split()], code)


def test_the_zip_holds_the_licences_and_a_program_that_needs_only_windows():
    names = zipfile.ZipFile(os.environ["MTS_WINE_ARCHIVE"]).namelist()
    for part in ("glfw3", "imgui", "libcsv", "libuv1", "fmtlib", "draco", "meshoptimizer", "libjs-chart.js"):
        assert any(name.endswith(f"licences/{part}.txt") for name in names)
    tables = run(["x86_64-w64-mingw32-objdump", "-p", PROGRAM[-1]]).stdout
    assert {name.lower() for name in re.findall(r"DLL Name: (\S+)\.dll", tables, re.IGNORECASE)} <= {
        "advapi32", "dbghelp", "gdi32", "imm32", "iphlpapi", "kernel32", "msvcrt", "ole32", "psapi", "shell32",
        "user32", "userenv", "ws2_32"}
    assert "NvOptimusEnablement" in tables and "AmdPowerXpressRequestHighPerformance" in tables


@pytest.mark.parametrize("line, code", [
    ("measure --distances 1.005,1024,3e5,536870912 --kernel 50", 0),
    ("measure -t standard,reversed -f d32f --distances 777 --safe --tilt 30 --origin-offset 6.4e6 --kernel 50", 0),
    ("check --preset threejs --distance 500 --gap 0.05 --views 3000", 1),
    ("advise --preset threejs --distance 500 --gap 0.05 --views 100 --viewport 320x200 --no-table", 1),
    ("probe -t standard -f d24 --distance 1024 --gap 0.01", 1), ("artifacts --scene interpolation -t log-vertex", 0),
    ("scan model.glb --preset threejs --views 500 --distance 120", 1), ("predict", 0), ("list", 0)],
    ids=lambda value: str(value).split()[0])
def test_a_command_gives_what_it_gives_on_linux(line, code):
    yard().save()
    on_linux(f"{line} -o linux.csv", code)
    mts(f"{line} -o windows.csv", code)
    for ours, theirs in zip(read("windows.csv"), read("linux.csv"), strict=True):
        # Theory takes logarithms, whose last bit is the C library's.
        predicted = [float(entry.pop("predicted", "") or 0) for entry in (ours, theirs)]
        assert predicted[0] == pytest.approx(predicted[1], rel=1e-12)
        assert ours == theirs


def test_each_build_reads_the_others_files():
    line = f"measure -t standard,log-fragment --distances 2:1e6:4 {SMALL}"
    mts(f"{line} --shard 1/2 -o part-é1.csv")
    on_linux(f"{line} --shard 2/2 -o part-é2.csv")
    mts("merge part-*.csv -o windows.csv")
    on_linux("merge part-é1.csv part-é2.csv -o linux.csv")
    assert Path("windows.csv").read_bytes() == Path("linux.csv").read_bytes() and len(read("linux.csv")) == 16
    mts("compare linux.csv windows.csv --junit résultat.xml")
    for command in ("report", "export"):
        assert mts(f"{command} linux.csv").stdout == on_linux(f"{command} linux.csv").stdout


def test_standard_output_has_the_bytes_of_the_file():
    mts("predict -o 予測.csv")
    printed = subprocess.run([*PROGRAM, "predict", "-o", "-"], env=environment(), capture_output=True).stdout
    assert printed == Path("予測.csv").read_bytes() and b"\r\r" not in printed
    assert "would overwrite" in mts("report 予測.csv -o .\\\\予測.CSV", 2).stderr


def test_the_other_commands_run_and_say_what_is_lacking():
    assert "llvmpipe" in mts("devices").stdout
    assert "overdraw" in mts("cost -t reversed --viewport 32x32 --rounds 3").stdout
    assert "near = 0.1" in mts("explain", input="1 0 0 0  0 1 0 0  0 0 -1 -1  0 0 -0.2 0").stdout
    assert ".TH" in mts("manual man").stdout
    Path("model.dae").write_text("<COLLADA/>")
    assert "reads only glTF" in mts("scan model.dae", 2).stderr
    assert "libEGL cannot be loaded" in mts("devices --egl-library .", 3).stderr


@pytest.mark.parametrize("platform, name", [("d3d11", "Direct3D11"), ("gl", "OpenGL")])
def test_angle_measures_and_its_bracket_replays(platform, name):
    """This ANGLE has only EGL 1.4, and no context without a surface."""
    options = f"--egl-library {ROOT}/build-windows/angle --angle-platform {platform} -t standard -f d24 {SMALL}"
    entry = row(f"measure {options} --distances 1000")
    assert entry["renderer"].startswith("ANGLE") and name in entry["renderer"]
    assert 1 <= float(entry["mts"]) / float(entry["predicted"]) < 8
    mts(f"probe {options} --distance 1000 --gap {entry['mts']}")
    mts(f"probe {options} --distance 1000 --gap {entry['fights_at']}", 1)


def test_cmd_runs_a_printed_command():
    yard().save("100% a&b ^(x) %PATH%.glb")
    text = mts("scan '100% a&b ^(x) %PATH%.glb' --preset threejs --views 100 --verbose", 1, {"MTS_SHELL": None}).stdout
    replay = re.search(r"replay: (.*)", text)[1]
    assert '"100' in replay
    os.symlink(PROGRAM[-1], "mts.exe")
    # Typed at the prompt, since a batch file has rules of its own for percent signs.
    assert "fight: coincident patch over ground" in run(["wine", "cmd"], None, input=f"{replay}\nexit\n").stdout


def finished_points():
    return max(JOURNAL.read_bytes().count(b"\n") - 1, 0) if JOURNAL.exists() else 0


def workers():
    """Wine's processes are not each other's children, so they are told by their folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if b"--worker" in (process / "cmdline").read_bytes() and (process / "cwd").resolve() == Path.cwd():
                found.append(int(process.name))
        except OSError:
            pass
    return found


def test_interruptions_lose_nothing_and_leave_no_worker():
    on_linux(f"{PLAN} -o whole.csv")
    Path("out.csv").write_bytes(EARLIER.read_bytes())
    for fault, words in (("Ctrl-C", "--resume goes on"), ("kill", ""), ("hang", "timed out"),
                         ("crash", "a worker died")):
        before = finished_points()
        with start(f"{PLAN} -j 2 --timeout 6 -o out.csv" + (" --resume" if before else "")) as process:
            try:
                wait_for(lambda: finished_points() > before)
                running = workers()
                assert len(running) == 2
                os.kill(*{"Ctrl-C": (process.pid, signal.SIGINT), "kill": (process.pid, signal.SIGKILL),
                          "hang": (running[0], signal.SIGSTOP), "crash": (running[0], signal.SIGKILL)}[fault])
                if fault == "hang":
                    assert "another run" in mts(f"{PLAN} -o out.csv", 3).stderr
                assert words in process.communicate(timeout=90)[1] and process.returncode != 0
            finally:
                process.kill()
        wait_for(lambda: not workers())
        assert Path("out.csv").read_bytes() == EARLIER.read_bytes()
    mts(f"{PLAN} -o out.csv --resume")
    assert [entry["mts"] for entry in read("out.csv")] == [entry["mts"] for entry in read("whole.csv")]
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "whole.csv"]


def test_the_window_shows_a_fight_and_saves_it():
    def xdotool(*words):
        return run(["xdotool", *words], None).stdout.strip()

    with start("view -t standard -f d24 --distance 1024 --gap 0.01") as process:
        try:
            window = wait_for(lambda: xdotool("search", "--name", "^mts .*pose"))
            assert "fight" in xdotool("getwindowname", window)
            # Other tests' hidden windows come and go, and may take the focus.
            wait_for(lambda: xdotool("windowfocus", window, "key", "s", "sleep", 0.5) or list(Path().glob("*.png")))
            assert (0, 0, 0) in Image.open(next(Path().glob("*.png"))).convert("RGB").getdata()
            wait_for(lambda: xdotool("windowfocus", window, "key", "q", "sleep", 0.5) == "" and process.poll() == 0)
        finally:
            process.kill()


def test_a_users_renderer_gives_what_it_gives_on_linux_and_leaves_nothing_running():
    shutil.copy(ROOT / "build-windows/tests/toy_renderer.exe", "toy.exe")
    Path("my engine.cmd").write_bytes(b"@echo ready 1>&2\r\n@toy.exe\r\n")
    check = "check --distance 500 --gap 0.05 --views 300"
    on_linux(f"{check} --renderer {ROOT}/build/tests/toy_renderer -o linux.csv", 1)
    assert "renderer: ready" in mts(f"{check} --renderer '\"my engine.cmd\"' -o windows.csv", 1).stderr
    assert read("windows.csv") == read("linux.csv")
    assert "ended" in mts(f"{check} --renderer 'exit 7'", 3).stderr

    # This one never answers, and would run for many minutes.
    shutil.copy(PROGRAM[-1], "left-behind.exe")
    lasting = "left-behind.exe measure --method readback --quiet --output never.csv"
    assert "has not answered" in mts(f"{check} --timeout 3 --renderer 'cmd /c {lasting}'", 3).stderr
    wait_for(lambda: run(["pgrep", "-f", "^[^ ]*left-behind.exe"], None).returncode == 1, 10)
