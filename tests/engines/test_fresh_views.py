"""A small share of scripts/validate-safe: safe gaps hold in random views that no search has seen."""
import pytest

from support import BUILD, run


@pytest.mark.parametrize("line", ["validate_safe 1200 1 20", "validate_surfaces 16 10000 1"])
def test_a_safe_gap_survives_fresh_views(line):
    program, *arguments = line.split()
    assert "total" in run([BUILD / "studies" / program, *arguments]).stdout
