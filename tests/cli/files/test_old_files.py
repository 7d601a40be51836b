"""What each release wrote still opens whole, and means what it did. `save-fixtures` adds a release's files."""
import json
import shutil
import zlib
from pathlib import Path

import pytest

from manual import tolerance
from support import FIXTURES, compared, flags_of, mts, read, row, rows, write
import plot

RELEASES = FIXTURES / "releases"
VERSIONS = sorted(path.name for path in RELEASES.iterdir())
MEASURED = "gate study preset-* engine"


def stored(names):
    found = [path for name in names.split() for path in sorted(RELEASES.glob(f"*/{name}.csv"))]
    assert found
    return pytest.mark.parametrize("path", found, ids=lambda path: f"{path.parent.name}/{path.stem}")


def same_cell(written, value):
    if isinstance(value, bool):
        return written == ("yes" if value else "no")
    if isinstance(value, (int, float)):
        return float(written) == value
    return written.removeprefix("'") == (value or "")


@pytest.fixture
def measured_today(result_of):
    return lambda config: result_of(f"config-{zlib.crc32(config.read_bytes())}", f"measure --config {config}")


def test_every_release_has_its_files():
    assert VERSIONS[:4] == ["1.0.0", "1.1.0", "1.2.0", "1.3.0"]
    assert all({entry["tool_version"] for entry in read(RELEASES / name / "gate.csv")} == {name} for name in VERSIONS)


@stored(f"{MEASURED} *predict cost artifacts scan")
def test_export_has_every_cell(path):
    done = mts(f"export {path}")
    assert done.stderr == ""
    for old, new in zip(read(path), json.loads(done.stdout)["rows"], strict=True):
        assert [name for name in old if not same_cell(old[name], new[name])] == []


@stored(MEASURED)
def test_merge_has_every_cell(path):
    for old, new in zip(read(path), rows(f"merge {path}"), strict=True):
        assert old.items() <= new.items()


@stored(f"{MEASURED} cost artifacts scan")
def test_the_page_has_every_row(path):
    done = mts(f"report {path}")
    assert done.stderr == ""
    for entry in read(path):
        figure = next(filter(None, map(entry.get, ("mts", "ms", "wrong_pixels", "fights_from", "reason"))))
        assert figure[:8] in done.stdout and entry["renderer"] in done.stdout
    assert done.stdout.count("data:image/png;base64,") >= 2 * (path.stem == "scan")


@stored("study predict cost artifacts")
def test_the_plot_names_every_technique_or_scene(path):
    figure = plot.draw(plot.parse_arguments([str(path)]))
    shown = " ".join(text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text")))
    # Of faults, it folds the techniques that have none into one line.
    assert all(entry.get("scene", entry["technique"]) in shown for entry in read(path))


@stored("gate study preset-*")
def test_an_unchanged_config_compares_clean_with_its_baseline_and_a_worse_result_does_not(path, measured_today):
    today = measured_today(path.with_suffix(".toml"))
    # A corrected preset has other figures. Otherwise they are the same, on the same driver.
    corrected = any(read(path)[0][name] != read(today)[0][name] for name in ("transform", "samples"))
    most = 1.5 if corrected else 1 if tolerance() < 1.5 else 3
    outcomes = compared(f"{path} {today} --tolerance {most}")
    drawn = [entry for entry in read(path) if entry["status"] != "clipped"]
    assert outcomes["unchanged"] + corrected * outcomes["improvement"] == len(drawn)
    write("worse.csv", [{**entry, "mts": "", "status": "unresolved"} for entry in read(today)])
    assert "missing" not in compared(f"{path} worse.csv", 1)


def test_only_an_older_baseline_finds_its_rows_across_a_presets_correction(measured_today):
    old = RELEASES / "1.1.0/preset-threejs"
    today = measured_today(Path(f"{old}.toml"))
    assert (read(f"{old}.csv")[0]["transform"], read(today)[0]["transform"]) == ("separate", "camera-relative")
    write("recent.csv", [{**entry, "tool_version": "1.3.0"} for entry in read(f"{old}.csv")])
    assert "no rows in common" in mts(f"compare recent.csv {today}", 2).stderr


@pytest.mark.parametrize("version", VERSIONS)
def test_shards_merge_and_an_unfinished_run_goes_on(version, measured_today):
    folder = RELEASES / version
    assert mts(f"merge {folder}/shard-2.csv {folder}/shard-1.csv -o merged.csv").stderr == ""
    for old, new in zip(read(folder / "study.csv"), read("merged.csv"), strict=True):
        assert old.items() <= new.items()
    today = measured_today(folder / "study.toml")
    # It belongs to the driver that it was measured on.
    driver = read(today)[0]
    text = (folder / "unfinished.csv.partial").read_text()
    for name in ("renderer", "driver"):
        text = text.replace(read("merged.csv")[0][name], driver[name])
    Path("out.csv.partial").write_text(text)
    finished = text.count("\n") - 1
    assert f": {finished} rows are from another version" in mts(
        f"measure --config {folder}/study.toml --resume -o out.csv").stderr
    assert finished > 0 and Path("out.csv").read_bytes() == today.read_bytes()


@stored("*predict")
def test_a_config_means_what_it_did(path):
    config = path.with_name("explained.toml" if "explained" in path.name else "study.toml")
    for old, new in zip(read(path), rows(f"predict --config {config}"), strict=True):
        assert [name for name in old if old[name] != new[name]] in ([], ["tool_version"])


@stored("check")
def test_a_saved_fight_replays(path):
    mts(json.loads(path.with_suffix(".json").read_text())["cases"][0]["replay"], 1)
    (entry,) = read(path.with_name("probe.csv"))
    assert row(f"probe {flags_of(entry)} --distance {entry['distance']} --gap {entry['gap']}", 1).keys() >= entry.keys()


@stored("scan")
def test_a_scans_saved_fights_replay(path):
    shutil.copy(path.with_name("road.gltf"), ".")
    (entry,) = read(path)
    assert mts(entry["replay"], 1).stdout.startswith("fight: marking over road")
    if "pixels_replay" in entry:
        pixels = int(mts(entry["pixels_replay"], 1).stdout.split(" pixels")[0].split()[-1])
        assert pixels == pytest.approx(int(entry["pixels"]), rel=0 if tolerance() < 1.5 else 0.5)


@pytest.mark.parametrize("name, line", [
    ("check", "check --preset threejs --distance 500 --gap 0.05 --views 50 --json today.json"), ("devices", "devices"),
    ("advise", "advise --preset threejs --distance 500 --gap 0.05 --views 50 --no-table --json today.json")])
def test_results_that_only_users_read_keep_their_columns_and_keys(name, line):
    def keys(path):
        report = json.loads(Path(path).read_text())
        return {*report, *((key, inner) for key, value in report.items() if isinstance(value, list)
                           for item in value if isinstance(item, dict) for inner in item)}
    columns = rows(line, None)[0].keys()
    for version in VERSIONS:
        assert read(RELEASES / version / f"{name}.csv")[0].keys() <= columns
        assert name == "devices" or keys(RELEASES / version / f"{name}.json") <= keys("today.json")
