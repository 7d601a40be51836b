"""The paper's experiment gives the paper's findings, and the figures of an independent implementation."""
import pytest

from support import ROOT, assert_replays, gap, mts, read, rows, where

# The least clean gap at 64, 4096 and 65536, on d24 and then on d32f. The figures are not the paper's, whose GPU rounds
# otherwise. They come from a separate program, not kept here, that shares no code with mts and follows section 3.2 of
# Gilg et al. 2021 literally. It ran on Mesa 22.3.6 llvmpipe, with near 1, far 1e9 and k = 1, and applied the model and
# projection matrices one after the other.
INDEPENDENT = [
    ("standard", "auto", (0.00102, 4.03, 916), (0.00102, 4.03, 916)),
    ("infinite", "auto", (0.00102, 4.03, 916), (0.00102, 4.03, 916)),
    ("reversed", "auto", (0.000275, 1, 258), (2.29e-05, 0.00146, 0.0234)),
    ("reversed", "negative-one-to-one", (0.000557, 2.51, 396), (0.000336, 1.43, 192)),
    ("reversed-infinite", "auto", (0.000267, 1, 258), (2.29e-05, 0.00146, 0.0234)),
    ("log-vertex", "auto", (0.000237, 0.0161, 0.32), (0.000153, 0.0122, 0.32)),
    ("log-fragment", "auto", (0.000153, 0.00977, 0.195), (6.1e-05, 0.00684, 0.195)),
    ("log-relative", "auto", (0.000145, 0.00977, 0.195), (6.1e-05, 0.00684, 0.195)),
    ("linear", "auto", (26.7, 59.6, 59.8), (2.29e-05, 0.00146, 0.0234)),
]


@pytest.fixture(scope="module")
def paper(paper_file):
    return read(paper_file)


def curve(paper, technique, depth_format, **cells):
    """By power of two; infinite where there is no result."""
    return [float(row["mts"] or "inf") for row in where(paper, technique=technique, format=depth_format, **cells)]


def worst_ratio(gaps):
    return max(value / 2 ** power for power, value in enumerate(gaps))


@pytest.mark.parametrize("technique, clip_range, fixed, floating", INDEPENDENT)
def test_values_are_within_a_factor_of_two_of_the_independent_ones(technique, clip_range, fixed, floating):
    measured = rows(f"measure -t {technique} --clip-range {clip_range} --distances 64,4096,65536")
    for row, expected in zip(measured, fixed + floating, strict=True):
        assert 0.5 <= float(row["mts"]) / expected <= 2


def test_no_options_is_the_papers_experiment(paper):
    assert len(paper) == 11 * 2 * 30
    assert [float(row["distance"]) for row in paper[:30]] == [1.005] + [2 ** i for i in range(1, 30)]
    from_file = rows(f"measure --config {ROOT}/configs/paper.toml --distances 4096")
    assert from_file == where(paper, distance=4096)


def test_standard_grows_with_the_square_and_then_fails(paper):
    fixed, floating = curve(paper, "standard", "d24"), curve(paper, "standard", "d32f")
    assert all(1 <= fixed[i] / (4 ** i / 2 ** 24) <= 6 for i in range(4, 22))
    assert all(0.5 <= fixed[i] / floating[i] <= 2 for i in range(4, 22))
    assert fixed[22] < float("inf") == fixed[24] == floating[24]


def test_reversed_float_is_best_and_reversed_fixed_fails(paper):
    best = curve(paper, "reversed", "d32f")
    assert all(1 <= best[i] / 2 ** (i - 23) <= 8 for i in range(30))
    assert all(a / b <= 2 for a, b in zip(curve(paper, "reversed-infinite", "d32f"), best))
    assert worst_ratio(best) == min(worst_ratio([float(row["mts"] or "inf") for row in paper[i:i + 30]])
                                    for i in range(0, len(paper), 30))
    for technique in ("reversed", "reversed-infinite"):
        assert curve(paper, technique, "d24")[25:] == [float("inf")] * 5


def test_linear_is_flat_on_fixed_and_near_reversed_on_float(paper):
    assert curve(paper, "linear", "d24")[12:22] == pytest.approx([1e9 / 2 ** 24] * 10, rel=0.05)
    ratios = [a / b for a, b in zip(curve(paper, "linear", "d32f"), curve(paper, "reversed", "d32f"))]
    # At 1.005 both are one or two float steps, and which is ahead depends on the version of Mesa.
    assert 0.5 <= ratios[0] <= 3 and all(1 <= ratio <= 3 for ratio in ratios[1:])


def test_log_is_the_best_single_pass_on_fixed_but_does_not_beat_reversed(paper):
    large, small = curve(paper, "log-fragment", "d24", k=1), curve(paper, "log-fragment", "d24", k=0.001)
    floating = curve(paper, "log-fragment", "d32f", k=1)
    assert large[16:] == pytest.approx(floating[16:], rel=0.2)
    for other in ("standard", "infinite", "reversed", "reversed-infinite", "linear"):
        assert worst_ratio(large) < worst_ratio(curve(paper, other, "d24"))
    assert all(a >= b for a, b in zip(floating, curve(paper, "reversed", "d32f")))
    assert large[1] < small[1] and large[29] > small[29]


def test_layering_helps_at_the_start_of_a_layer_and_then_decays(paper):
    layered = curve(paper, "layered", "d24", layers=3)
    assert layered[10] < layered[9] / 50 and layered[20] < layered[19] / 50
    assert layered[19] / 2 ** 19 > 100 * layered[10] / 2 ** 10


def test_brackets_are_tight_and_cost_few_frames(paper):
    resolved = where(paper, status="ok")
    for row in resolved:
        clean, fights = float(row["mts"]), float(row["fights_at"])
        assert 0 < clean - fights <= max(fights * 0.001001, 2 * float(row["vertex_limit"]))
    # A bracket takes at least the 101 clean poses and one fight. The rest follows the driver's rounding, and the
    # limit of 160 is a target for Mesa 22.3.
    most = 160 if "Mesa 22.3" in paper[0]["driver"] else 175
    assert 102 <= sum(int(row["frames"]) for row in resolved) / len(resolved) <= most
    assert all(row["reason"] and not row["mts"] for row in paper if row["status"] != "ok")


def test_brackets_replay(paper):
    for row in where(paper, status="ok")[::41]:
        assert_replays(row)


def test_the_papers_own_loop_agrees_with_the_fast_one():
    options = "-t standard,reversed,linear -f d24 --distances 2,4096,33554432 --kernel 60 --poses 21"
    for slow, fast in zip(rows(f"measure {options} --method readback"), rows(f"measure {options}"), strict=True):
        assert slow["status"] == fast["status"]
        if slow["status"] == "ok":
            assert 0.5 <= float(slow["mts"]) / float(fast["mts"]) <= 2
            assert_replays(slow)


def test_without_rotation_the_result_is_too_good():
    assert gap("-t reversed -f d32f --distances 1000 --rotation 0") == 2 ** -14
    assert gap("-t reversed -f d32f --distances 1000") >= 4 * 2 ** -14


@pytest.mark.parametrize("method", ["fast", "readback"])
@pytest.mark.parametrize("far", ["1e9", "1e30"])
def test_a_plane_that_is_not_drawn_is_never_clean(method, far):
    options = f"-t standard,reversed -f d24 --far {far} --poses 7 --kernel 60"
    for row in rows(f"measure {options} --method {method} --distances 33554432,1e29"):
        assert row["status"] in ("unresolved", "clipped") and row["mts"] == ""


def test_probe_refuses_planes_that_only_rounding_clips():
    # As float32, this matrix has its far plane at 1.7e7.
    assert "black plane" in mts("probe --far 3e7 --distance 100 --gap 2.8e7 --poses 3", 2).stderr
    assert "far plane" in mts("probe -t reversed --distance 33554432 --gap 9.7e8", 2).stderr
    assert "near plane" in mts("probe --fov 30 --distance 1.005 --gap 1", 2).stderr
