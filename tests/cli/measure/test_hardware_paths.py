"""What the program does differently on a GPU gives the same verdicts, with few waits."""

import re

import pytest

from support import AS_HARDWARE, ROOT, mts, parse

pytestmark = pytest.mark.slow

OF_THE_RUN = {"renderer", "software", "frames"}
FEW = "--views 400"
SMALLER = f"{FEW} --viewport 640x360"
SURFACES = "measure --geometry surfaces -t standard -f d24 --distances 10:1000:8 --viewport 640x360 -j 1"


def assert_same_both_ways(line):
    software, hardware = (mts(f"{line} -o -", None, env) for env in (None, AS_HARDWARE))
    assert software.returncode == hardware.returncode < 2, hardware.stderr
    tables = [parse(done.stdout) for done in (software, hardware)]
    assert [{entry["software"] for entry in table} for table in tables] == [{"yes"}, {"no"}]
    software_rows, hardware_rows = ([{name: entry[name] for name in entry.keys() - OF_THE_RUN} for entry in table]
                                    for table in tables)
    assert software_rows == hardware_rows


@pytest.mark.parametrize("line, most", [
    ("check --preset threejs --distance 500 --gap 2", 90), (SURFACES, 8 * 60),
    (f"scan {ROOT}/docs/yard.glb --preset threejs --distance 120 --strict", 200)])
def test_a_gpu_is_seldom_waited_for(line, most):
    done = mts(line, None, AS_HARDWARE)
    assert done.returncode < 2 and 8 < int(re.search(r"(\d+) waits", done.stderr)[1]) <= most


# Past 2,048 views at a time, a GPU takes its two looks one after the other.
@pytest.mark.parametrize("line", [
    "check --preset threejs --distance 500 --nearest 250 --gap 2 --views 9000 --viewport 960x540",
    "measure --geometry surfaces -t standard -f d24 --distances 10,1000 --viewport 640x360",
    "measure -t standard,layered,log-fragment -f d24 --distances 3,31622,9e4 --kernel 40 --poses 9 --safe",
    f"check -t reversed,log-fragment,log-vertex -f d32f --near 0.1 --far 2000 --distance 500 --gap 0.001 {SMALLER}",
    f"check --preset flightgear --distance 5000 --gap 5 {SMALLER}",
    f"check -t standard,reversed -f d16 --near 1 --far 1e5 --distance 9e4 --gap 5e3 --viewport 320x240 {FEW}",
    f"check --preset threejs --distance 100 --gap 0 --polygon-offset -1,-4 --origin-offset 700 {FEW}",
    f"check --preset threejs --distance 100 --gap 0.1 --samples 4 --viewport 640x480 {FEW}",
    "check --preset threejs --distance 100 --nearest 90 --gap 0.1 --api gles --viewport 3840x2160 --views 400",
    f"scan {ROOT}/docs/yard.glb -t layered --overlap 0.01 --near 0.01 --far 5000 --distance 200 {FEW} "
    "--viewport 320x180"])
def test_the_rows_are_the_same(line):
    assert_same_both_ways(line)
