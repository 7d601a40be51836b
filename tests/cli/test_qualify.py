"""`qualify` runs once, on small frames. Its rules are then tried on altered copies of that run's results.

scripts/checks/verify-install runs it whole, also on drivers that really disagree.
"""
import re
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from support import MTS, ROOT, SMALL, SOFTPIPE, compared, environment, read, run, wait_for, where, write

pytestmark = pytest.mark.slow

QUALIFY = ROOT / "tools/qualify"
PARTS = ROOT / "tools/mts_qualify"
SOFTWARE = {"MTS_SOFTWARE": "allow"}


def small_mts(folder):
    """The real program, with fewer pixels and poses on the planes."""
    path = folder / "small-mts"
    path.write_text(f'#!/bin/sh\ncase "$*" in *surfaces*|devices*|report*) exec {MTS} "$@" ;; esac\n'
                    f'command=$1; shift; exec {MTS} "$command" {SMALL} "$@"\n')
    path.chmod(0o755)
    return {**SOFTWARE, "MTS": str(path)}


@pytest.fixture(scope="module")
def qualified(made_once):
    return made_once("qualified", lambda path: run([QUALIFY, path], 0, small_mts(path.parent)))


def disagreeing(code=1):
    summary = run([PARTS / "summarise", "copy"], code).stdout
    names = re.findall(r"^\| (.*?) \| \*\*disagrees", summary, re.MULTILINE)
    assert len(re.findall("^- ", summary, re.MULTILINE)) == len(names) and ("**Yes" in summary) == (not names)
    return names, summary


def alter(name, which, cells):
    table = read(f"copy/{name}.csv")
    assert where(table, **which)
    for row in where(table, **which):
        row.update({column: value(row[column]) if callable(value) else value for column, value in cells.items()})
    write(f"copy/{name}.csv", table)


def times(factor):
    return lambda cell: float(cell) * factor if cell else ""


def test_llvmpipe_agrees_and_its_files_can_be_shared(qualified):
    summary = (qualified / "summary.md").read_text()
    assert "**Yes: all 7 parts agree.**" in summary and "not a GPU's" in summary and len(summary.split()) < 350
    assert re.search(r"with one worker, .* with two and .* with four.\n.* \d+ times as fast", summary)
    assert len(read(qualified / "paper.csv")) == 660 and len(read(qualified / "replays.csv")) >= 20
    assert "llvmpipe" in (qualified / "report.html").read_text()
    for path in qualified.iterdir():
        assert not re.search(rf"{qualified.parent}|{ROOT}|\b{socket.gethostname()}\b", path.read_text(errors="replace")
                             .split("<script")[0]), path.name


def test_the_stored_prediction_is_what_llvmpipe_gives_today(qualified):
    assert compared(f"{PARTS}/llvmpipe-surfaces.csv {qualified}/surfaces.csv") == {"unchanged": 12}
    stored, today = ([(row["format"], row["storage"], row["offset_unit_steps"]) for row in read(path)]
                     for path in (PARTS / "llvmpipe-devices.csv", qualified / "devices.csv"))
    assert stored == today


REVERSED = {"technique": "reversed", "format": "d32f"}
METHOD, REPLAYS, STORAGE, OFFSET, GRID, SAFE, FINDINGS = (
    "The fast method against readback", "Replays, from both sides", "Depth storage", "A polygon offset's unit",
    "The subpixel grid", "Safe gaps against llvmpipe's", "The paper's findings")


@pytest.mark.parametrize("name, which, cells, part, words", [
    ("readback", REVERSED, {"mts": times(5)}, METHOD, "--method readback"),
    ("readback", REVERSED, {"status": "unresolved", "mts": ""}, METHOD, "45 of 47"),
    ("readback", {}, {"status": "unsupported", "mts": ""}, METHOD, "3 of 47"),
    ("sample-readback", REVERSED, {"safe": ""}, METHOD, "46 of 47"),
    ("surfaces", REVERSED, {"queries_overruled": "yes"}, METHOD, "overruled it at 2"),
    ("replays", {}, {"at_mts": "fight"}, REPLAYS, "Any figure"),
    ("replays", {}, {"at_fights_at": "clean"}, REPLAYS, "| 0 of"),
    ("speed", {"run": 4}, {"same_rows": "no"}, REPLAYS, "other rows"),
    ("devices", {"format": "d24"}, {"storage": "32-bit float"}, STORAGE, "d24 as 32-bit float"),
    ("devices", {"format": "d16"}, {"offset_unit": times(0.5)}, OFFSET, "for d16."),
    ("devices", {}, {"snapping_bits": 4}, GRID, "--subpixel-bits 4"),
    ("surfaces-device", REVERSED, {"safe": times(30)}, SAFE, "A pass on llvmpipe"),
    ("surfaces-device", REVERSED, {"safe": "", "safe_status": "unresolved"}, SAFE, "no safe gap"),
    ("surfaces", REVERSED, {"safe": times(0.3)}, SAFE, "A failure on llvmpipe"),
    ("surfaces", REVERSED, {"safe": "", "safe_status": "unsupported"}, SAFE, "2 not measured")])
def test_each_part_can_disagree_alone(qualified, name, which, cells, part, words):
    shutil.copytree(qualified, "copy")
    alter(name, which, cells)
    names, summary = disagreeing()
    assert names == [part] and words in summary


@pytest.mark.parametrize("which, cells, finding", [
    ({"technique": "standard", "distance": 256}, {"mts": times(20)}, "`standard` grows"),
    ({**REVERSED, "distance": 256}, {"mts": times(20)}, "Nothing clearly beats"),
    ({"technique": "reversed", "format": "d24", "distance": 2 ** 27}, {"status": "ok", "mts": 9}, "On d24, those"),
    ({"technique": "linear", "format": "d24", "distance": 8192}, {"mts": 1}, "`linear` on d24"),
    ({"technique": "log-fragment", "format": "d24", "distance": 256}, {"mts": 1}, "Logarithmic"),
    ({"technique": "log-fragment", "k": 0.001, "distance": 2}, {"mts": 1e-7}, "A larger k"),
    ({"technique": "layered", "distance": 1024}, {"mts": times(1000)}, "Layers help"),
    ({"technique": "layered", "distance": 1024}, {"mts": "", "status": "unsupported"}, "Layers help")])
def test_each_finding_can_fail(qualified, which, cells, finding):
    shutil.copytree(qualified, "copy")
    alter("paper", which, cells)
    names, summary = disagreeing()
    assert names == [FINDINGS] and re.search(rf"^\| {finding}.* \| \*\*no", summary, re.MULTILINE)


def test_a_grid_that_was_not_measured_or_a_second_device_is_no_pass(qualified):
    shutil.copytree(qualified, "copy")
    alter("devices", {"format": "d24"}, {"format": "other"})
    assert disagreeing()[0] == [GRID]
    alter("sample", {}, {"renderer": "other"})
    assert "the device changed" in run([PARTS / "summarise", "copy"], 3).stderr


def test_a_folders_name_is_only_a_name(qualified):
    for name in ("gpu=a", "elsewhere/copy", "copy"):
        shutil.copytree(qualified, name)
    run([PARTS / "summarise", "gpu=a"])
    alter("devices", {}, {"snapping_bits": 4})
    assert "elsewhere" not in run([PARTS / "summarise", "copy"], 1, {"CDPATH": "elsewhere"}).stdout


def test_a_gpu_as_we_model_it_agrees(qualified):
    shutil.copytree(qualified, "copy")
    shutil.copy("copy/surfaces.csv", "copy/surfaces-device.csv")
    alter("devices", {}, {"snapping_bits": 8, "offset_unit": times(2)})
    alter("devices", {"format": "d32"}, {"storage": "32-bit fixed"})
    assert "| 8 bits |" in disagreeing(0)[1]


@pytest.mark.parametrize("name", "devices paper readback surfaces surfaces-device sample sample-readback replays "
                                 "speed".split())
def test_a_result_without_rows_is_no_pass(qualified, name):
    shutil.copytree(qualified, "copy")
    path = Path(f"copy/{name}.csv")
    path.write_text(path.read_text().splitlines()[0] + "\n")
    assert disagreeing()[0]


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize("name, beside_a_summary", [("paper.csv", False), ("summary.md", False), ("report.html", True),
                                                    ("speed.csv", True)])
def test_it_replaces_no_file_of_the_users(qualified, name, beside_a_summary):
    Path("mine").mkdir()
    Path("mine", name).write_text("mine")
    if beside_a_summary:
        shutil.copy(qualified / "summary.md", "mine")
    before = contents("mine")
    assert f"mine/{name}" in run([QUALIFY, "mine"], 2, SOFTWARE).stderr and contents("mine") == before


def test_a_mistake_changes_nothing_and_a_missing_device_ends_only_the_old_verdict(qualified):
    shutil.copytree(qualified, "copy")
    for words in ([], ["copy", "--poses", "1"], ["copy", "--api"], ["copy", "--api", "metal"]):
        run([QUALIFY, *words], 2, SOFTWARE)
    run([QUALIFY, "copy"], 3, {**SOFTWARE, "TMPDIR": "/nonexistent"})
    assert contents("copy") == contents(qualified)
    assert "software renderer" in run([QUALIFY, "copy"], 3).stderr
    assert "no device matches" in run([QUALIFY, "copy"], 3, {**SOFTWARE, "MTS_DEVICE": "RTX"}).stderr
    assert [name for name, _ in contents("copy").items() - contents(qualified).items()] == ["summary.md"]
    assert "No verdict" in Path("copy/summary.md").read_text()


def is_mts(pid):
    return Path(f"/proc/{pid}/exe").resolve() == MTS


def test_a_signal_ends_the_program_too_and_leaves_no_old_result(qualified):
    shutil.copytree(qualified, "out")
    with subprocess.Popen([QUALIFY, "out"], env=environment({**SOFTWARE, **SOFTPIPE})) as script:
        wait_for(lambda: not Path("out/speed.csv").exists())
        children = Path(f"/proc/{script.pid}/task/{script.pid}/children")
        (child,) = wait_for(lambda: list(filter(is_mts, children.read_text().split())))
        script.terminate()
        assert script.wait() == -signal.SIGTERM and not is_mts(child)
    assert sorted(contents("out")) == ["devices.csv", "summary.md"] and b"No verdict" in contents("out")["summary.md"]
