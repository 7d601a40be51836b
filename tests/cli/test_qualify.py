"""`qualify` runs once, on small frames. Its rules are then tried on altered copies of that run's results.

scripts/verify-install runs it whole, also on drivers that really disagree.
"""
import re
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from support import MTS, ROOT, SMALL, SOFTPIPE, environment, mts, read, run, wait_for, where, write

QUALIFY = ROOT / "scripts/qualify"
PARTS = ROOT / "scripts/mts_qualify"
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
    assert "12 unchanged" in mts(f"compare {PARTS}/llvmpipe-surfaces.csv {qualified}/surfaces.csv").stdout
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
    ({"technique": "reversed", "format": "d24", "distance": 2 ** 27}, {"status": "ok", "mts": 9}, "On d24, both"),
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


def test_it_replaces_only_its_own_files_and_leaves_no_old_verdict(qualified):
    Path("mine").mkdir()
    Path("mine/paper.csv").write_text("mine")
    assert "mine/paper.csv" in run([QUALIFY, "mine"], 2, SOFTWARE).stderr
    assert [path.read_text() for path in Path("mine").iterdir()] == ["mine"]
    shutil.copytree(qualified, "copy")
    Path("copy/notes.txt").write_text("mine")
    assert "software renderer" in run([QUALIFY, "copy"], 3).stderr
    assert sorted(path.name for path in Path("copy").iterdir()) == ["notes.txt", "summary.md"]
    assert "No verdict" in Path("copy/summary.md").read_text()
    assert "no device matches" in run([QUALIFY, "copy"], 3, {**SOFTWARE, "MTS_DEVICE": "RTX"}).stderr
    for words in ([], ["copy", "--poses", "1"], ["copy", "--api"], ["copy", "--api", "metal"]):
        run([QUALIFY, *words], 2, SOFTWARE)


def test_a_signal_ends_the_program_too():
    with subprocess.Popen([QUALIFY, "out"], env=environment({**SOFTWARE, **SOFTPIPE}), stderr=subprocess.PIPE) as script:
        (child,) = wait_for(lambda: [pid for pid in Path(f"/proc/{script.pid}/task/{script.pid}/children").read_text()
                                     .split() if Path("out/summary.md").exists() and is_mts(pid)])
        script.terminate()
        assert script.wait() == -signal.SIGTERM and not is_mts(child)
    assert "No verdict" in Path("out/summary.md").read_text()


def is_mts(pid):
    return Path(f"/proc/{pid}/exe").resolve() == MTS
