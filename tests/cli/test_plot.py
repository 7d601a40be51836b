import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from support import ROOT, mts, read, run, write


def plot(*words, code=0):
    return run([sys.executable, ROOT / "scripts/plot.py", *words], code)


def texts(result):
    plot(result, "-o", "plot.svg")
    return [node.text for node in ElementTree.parse("plot.svg").iter("{http://www.w3.org/2000/svg}text")]


def test_the_papers_figure_has_its_panels_curves_and_marks(paper_file):
    shown = texts(paper_file)
    assert {"d24", "d32f", "log-vertex k=0.001", "layered x3", "unresolved", "below one float32 step"} <= set(shown)
    assert "not a GPU" in " ".join(shown) and "<pattern" in Path("plot.svg").read_text()


@pytest.mark.parametrize("name, magic", [("plot.png", b"\x89PNG"), ("plot.PDF", b"%PDF")])
def test_the_ending_chooses_the_kind(small_file, name, magic):
    plot(small_file, "--relative", "-o", name)
    assert Path(name).read_bytes().startswith(magic)


def test_the_other_results_plot_too(cost_file, artifacts_file):
    assert {"overdraw", "passes", "log-fragment+conservative k=1"} <= set(texts(cost_file))
    assert {"interpolation", "behind-camera", "seam", "blend", "jitter", "msaa"} <= set(texts(artifacts_file))
    mts("predict -t all -f all -o theory.csv")
    assert "d32fs8" in texts("theory.csv")


def test_names_stay_text_and_one_point_is_enough(small_file):
    write("odd.csv", [{**read(small_file)[0], "technique": r"_<b>$\frac$", "mts": 0, "fights_at": ""}])
    assert {r"_<b>$\frac$", "no gap needed"} <= set(texts("odd.csv"))


def test_a_bad_output_is_named(small_file):
    assert ".svg" in plot(small_file, "-o", "plot.gif", code=2).stderr
    assert "cannot write" in plot(small_file, "-o", "absent/plot.png", code=3).stderr
