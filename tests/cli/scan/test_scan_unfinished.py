"""A scan that is cut short keeps what it has, and never looks like a pass. One that will be long says so."""
import json
import os
import re
import signal
from pathlib import Path
from xml.etree import ElementTree

import pytest

from models import Gltf, marked_road, square
from support import mts, read, start

CAMERA = "--preset threejs --viewport 320x180"


def read_until(process, words):
    text = ""
    while words not in text:
        line = process.stderr.readline()
        assert line, text
        text += line
    return text


def slow_model():
    model = Gltf().part("floor", square(90), "grey")
    for i in range(40):
        model.part(f"dash {i}", square(1, 1e-5 * 1.2 ** i, 2 * i - 40), "red")
    return model.save("slow.glb")


def stop_workers(process):
    for child in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split():
        os.kill(int(child), signal.SIGSTOP)


@pytest.mark.parametrize("output", ["-o all.csv", ""])
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL", "time-out"])
def test_finished_models_keep_their_rows(ending, output, tmp_path):
    line = f"scan {marked_road(0.1).save('good.glb')} {CAMERA} --views 300 --json gate.json --junit gate.xml"
    mts(line)
    process = start(f"{line} {slow_model()} {output} --views 3000 --strict --timeout 5", {"TMPDIR": str(tmp_path)})
    said = read_until(process, "Model 2") + read_until(process, " pairs, ")
    if ending == "time-out":
        stop_workers(process)
    else:
        process.send_signal(getattr(signal, ending))
    last = process.communicate()[1]
    assert process.returncode == (3 if ending == "time-out" else -getattr(signal, ending))
    path = re.search(r"finished are in (.*\.(csv|partial))", said if ending == "SIGKILL" else last)[1]
    assert [(row["model"], row["verdict"]) for row in read(path)] == [("", "fail"), ("good.glb", "pass")]
    assert "did not finish" in mts(f"report {path}").stdout and not Path("all.csv").exists()
    assert not json.loads(Path("gate.json").read_text())["passed"]
    assert ElementTree.parse("gate.xml").findall(".//failure")

    kept = Path(path).read_bytes()
    mts(f"{line} good.glb -o all.csv")
    assert not Path("all.csv.partial").exists() and json.loads(Path("gate.json").read_text())["passed"]
    assert Path(f"{path}.old" if output else path).read_bytes() == kept


def test_a_long_scan_says_so_before_the_work_and_a_short_one_does_not():
    with start(f"scan {slow_model()} {CAMERA} --views 100000 --strict --jobs 1") as process:
        said = read_until(process, "will take minutes")
        process.kill()
    assert "A smaller --views shortens it" in said and " pairs, " not in said
    assert "minutes" not in mts(f"scan slow.glb {CAMERA} --views 100", None).stderr
