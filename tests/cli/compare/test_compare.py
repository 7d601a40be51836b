import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import SMALL, compared, mts, read, where, write


@pytest.fixture
def changed(small_file):
    """Compares the result with a copy in which one resolved row, or every row, has other cells."""
    def compare(code, flags="", every=False, **cells):
        table = read(small_file)
        for row in table if every else table[1:2]:
            row.update({name: value(row) if callable(value) else value for name, value in cells.items()})
        write("new.csv", table)
        done = mts(f"compare {small_file} new.csv {flags}", code)
        return done.stdout + done.stderr
    return compare


def times(factor, column="mts"):
    return lambda row: float(row[column]) * factor


def test_worse_by_more_than_the_tolerance_is_a_regression(changed):
    assert "0 regressed" in changed(0, mts=times(1.49))
    assert "regression: standard on d24 at 1024" in changed(1, mts=times(1.51))
    changed(0, "--tolerance 2", mts=times(1.9))
    assert "safe" in changed(1, safe=times(2, "safe"))
    assert "improvement: standard on d24 at 1024" in changed(0, mts=times(0.5), safe=times(0.5, "safe"))
    assert "0 improved" in changed(0, mts=times(0.5))  # by itself it can be luck


@pytest.mark.parametrize("status", ["unresolved", "unsupported", "clipped"])
def test_losing_a_result_is_a_regression(changed, small_file, status):
    assert f"-> {status}" in changed(1, status=status, mts="")
    assert compared(f"new.csv {small_file}") == {"improvement": 1, "unchanged": 23}


def test_a_missing_row_fails_and_an_added_one_does_not(small_file):
    write("fewer.csv", read(small_file)[:-1])
    assert compared(f"{small_file} fewer.csv", 1) == {"missing": 1, "unchanged": 23}
    assert "not compared: 1" in mts(f"compare fewer.csv {small_file}").stdout


def test_other_renderers_are_refused_and_other_drivers_shown(changed):
    assert "renderers differ" in changed(2, every=True, renderer="other")
    assert "renderer changed" in changed(0, "--allow-different-renderer", every=True, renderer="other")
    assert "-> 'Mesa 99'" in changed(0, every=True, driver="Mesa 99")


@pytest.mark.parametrize("old, new, code", [
    ("llvmpipe (LLVM 15.0.6, 256 bits)", "llvmpipe (LLVM 19.1.7, 256 bits)", 0),
    ("RX 6800 (radeonsi, navi21, LLVM 17.0.6, DRM 3.57, 6.8.0)",
     "RX 6800 (radeonsi, navi21, LLVM 18.1.8, DRM 3.59, 6.11.0-9-generic)", 0),
    ("AMD Radeon RX 6800 (navi21, LLVM 15.0.7, DRM 3.49, 6.2.0-39-generic)",
     "AMD Radeon RX 6800 (radeonsi, navi21, ACO, DRM 3.61, 6.12.1-arch1-1)", 0),
    ("AMD Radeon RX 580 Series (POLARIS10, DRM 3.40.0, 5.10.0-8-amd64, LLVM 11.0.1)",
     "AMD Radeon RX 580 Series (radeonsi, polaris10, LLVM 15.0.6, DRM 3.49, 6.1.0-13-amd64)", 0),
    ("ANGLE (NVIDIA, NVIDIA GeForce RTX 3060 Direct3D11 vs_5_0 ps_5_0, D3D11-30.0.14.7168)",
     "ANGLE (NVIDIA, NVIDIA GeForce RTX 3060 Direct3D11 vs_5_0 ps_5_0, D3D11-31.0.15.3623)", 0),
    ("ANGLE (NVIDIA, NVIDIA GeForce RTX 3060 Direct3D11 vs_5_0 ps_5_0, D3D11)",
     "ANGLE (NVIDIA, NVIDIA GeForce RTX 3070 Direct3D11 vs_5_0 ps_5_0, D3D11)", 2),
    # These strings are from public bug reports and logs.
    ("AMD Radeon RX 6800 (radeonsi, navi21, ACO, DRM 3.64, 6.17.7-ba28.fc43.x86_64)",
     "AMD Radeon RX 6800 (radeonsi, navi21, ACO, DRM 3.64, 7.2.11)", 0),
    ("AMD Radeon RX 6800 XT (radeonsi, navi21, ACO, DRM 3.64)",
     "AMD Radeon RX 6800 XT (radeonsi, navi21, ACO, DRM 3.64, 7.2.6-arch2-1)", 0),
    ("AMD Radeon RX 6800 (radeonsi, navi21, ACO, DRM 3.64, 7.2.11)",
     "AMD Radeon RX 6900 XT (radeonsi, navi21, ACO, DRM 3.64, 7.2.0-1-cachyos)", 2),
    ("AMD RS880 (DRM 2.50.0 / 5.8.0-48-generic, LLVM 11.0.0)",
     "AMD TURKS (DRM 2.50.0 / 5.4.0-70-generic, LLVM 11.0.0)", 2),
    ("ANGLE (NVIDIA, NVIDIA GeForce RTX 2060 SUPER (0x00001F06) Direct3D11 vs_5_0 ps_5_0, D3D11-32.0.15.9186)",
     "ANGLE (NVIDIA, NVIDIA GeForce RTX 4080 (0x00002704) Direct3D11 vs_5_0 ps_5_0, D3D11-31.0.15.4633)", 2),
    ("ANGLE (NVIDIA, NVIDIA GeForce RTX 4060 Direct3D11 vs_5_0 ps_5_0, D3D11-32.0.15.5585)",
     "ANGLE (NVIDIA, NVIDIA GeForce RTX 4060 Direct3D11 vs_5_0 ps_5_0, D3D11)", 0),
    ("ANGLE (Apple, ANGLE Metal Renderer: Apple M1, Unspecified Version)",
     "ANGLE (Apple, ANGLE Metal Renderer: Apple M1 Ultra, Unspecified Version)", 2),
    ("Mesa Intel(R) UHD Graphics 620 (KBL GT2)", "D3D12 (Intel(R) Arc(TM) Graphics)", 2),
    # And these are made after their patterns.
    ("NVIDIA GeForce RTX 3080/PCIe/SSE2", "NVIDIA GeForce RTX 3080 Ti/PCIe/SSE2", 2), ("Apple M1", "Apple M1 Pro", 2),
    ("Mesa Intel(R) Xe Graphics (TGL GT2)", "Mesa Intel(R) Xe Graphics (TGL GT1)", 2),
    ("Graphics (radeonsi, navi21, LLVM 17.0.6)", "Graphics (radeonsi, navi31, LLVM 17.0.6)", 2),
    ("llvmpipe (LLVM 15.0.6, 256 bits)", "llvmpipe (LLVM 15.0.6, 128 bits)", 2), ("V3D 4.2", "V3D 7.1", 2)])
def test_a_version_in_the_renderers_name_is_a_change_of_driver(small_file, old, new, code):
    for name, renderer in (("old.csv", old), ("new.csv", new)):
        write(name, [{**row, "renderer": renderer} for row in read(small_file)])
    assert ("version changed" in mts("compare old.csv new.csv", code).stdout) == (code == 0)
    write("old.csv", read("old.csv")[:5])
    write("new.csv", read("new.csv")[5:])
    mts("merge old.csv new.csv", code)


def test_nothing_to_compare_is_never_a_pass(changed, small_file):
    assert "--ignore near" in changed(2, every=True, near=0.5)
    changed(0, "--ignore near", every=True, near=0.5)
    changed(1, every=True, status="unsupported", mts="")
    assert "nothing to compare" in mts("compare new.csv new.csv", 2).stderr
    changed(1, every=True, status="clipped", mts="")
    assert "nothing to compare" in mts("compare new.csv new.csv", 2).stderr
    Path("empty.csv").write_text(small_file.read_text().splitlines()[0])
    assert "no rows" in mts(f"compare {small_file} empty.csv", 2).stderr


def test_a_row_that_the_device_drew_otherwise_is_no_pass(changed):
    assert "d24 is really 32-bit float" in changed(3, every=True, storage="32-bit float")


def test_techniques_can_be_compared_on_purpose(small_file):
    for name in ("reversed", "log-fragment"):
        write(f"{name}.csv", where(read(small_file), technique=name, format="d32f"))
    mts("compare reversed.csv log-fragment.csv --ignore technique", 1)
    mts("compare log-fragment.csv reversed.csv --ignore technique")
    assert "not clear" in mts(f"compare {small_file} {small_file} --ignore technique", 2).stderr


def test_reports_and_frames_keep_a_hostile_name_as_text():
    name = '=cmd|<b>"&x"</b>/../]]>'
    for bits in (24, 16):
        mts(f"measure -t '{name}' --fragment-depth '-1.0 / w + 1.0' -f d{bits} --distances 9,99 {SMALL} -o {bits}.csv")
    saved = read("16.csv")[0]
    assert saved["technique"] == "'" + name and saved["fragment_depth"].startswith("'-")
    mts("compare 24.csv 16.csv --ignore format --junit r.xml --markdown r.md --json r.json --snapshots frames", 1)
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "2")
    assert suite.find("testcase").get("name").startswith(name)
    assert not any("<b>" in line for line in Path("r.md").read_text().splitlines() if not line.startswith("    "))
    case = json.loads(Path("r.json").read_text())["cases"][0]
    assert case["format"] == "d16" and case["name"].endswith("on d16 at 9")
    assert case["technique"] == name and case["new_mts"] > case["old_mts"]
    mts(case["replay"], 1)
    assert len(list(Path("frames").glob("*.png"))) == 2
