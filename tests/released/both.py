"""Runs the same command on a release and on this build. scripts/test-released builds the release."""

import json
import os
import shlex
from pathlib import Path

from corrections import TIMING_COLUMNS, UNPINNED_COLUMNS, corrected_keys, corrections_to
from support import SMALL, mts, read, run

RELEASE = Path(os.environ["MTS_RELEASED"])
CORRECTIONS = corrections_to(RELEASE.name)
PRESETS = sorted(path.stem for path in (RELEASE / "configs").glob("*.toml"))
FEW = f"--distances 3,700,90000 --safe {SMALL}"


def released(line, code=None, env=None):
    return run([RELEASE / "build/mts", *shlex.split(line)], code, env)


def assert_agrees(old, new, skipped=UNPINNED_COLUMNS, place=""):
    """All that the release gives is still there, and the same. More keys may have come."""
    if isinstance(old, dict):
        kept = old.keys() - corrected_keys(old, new)
        # A corrected value keeps its key. Only a scan's `warning` goes, with the prediction that it held.
        assert old.keys() - new.keys() <= {"warning"} - kept, place
        for name in kept - skipped:
            assert_agrees(CORRECTIONS.value(name, old[name]), CORRECTIONS.value(name, new[name]), skipped,
                          f"{place} {name}")
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for index, (before, after) in enumerate(zip(old, new)):
            assert_agrees(before, after, skipped, f"{place} #{index}")
    else:
        assert old == new, place


def run_both(line, outputs, env=None):
    code = released(f"{line} {outputs.format('old')}", env=env).returncode
    mts(f"{CORRECTIONS.command(line)} {outputs.format('new')}", code, env)
    assert Path("old.csv").exists() == Path("new.csv").exists()
    if Path("old.csv").exists():
        assert_agrees(read("old.csv"), read("new.csv"),
                      UNPINNED_COLUMNS | (TIMING_COLUMNS if line.startswith("cost") else set()))
    if Path("old.json").exists():
        old, new = (json.loads(Path(f"{name}.json").read_text()) for name in ("old", "new"))
        assert_agrees(old, new)
        for fix in old.get("fixes", [])[:1]:
            mts(CORRECTIONS.command(fix["check"].removeprefix("mts ")))
    return code
