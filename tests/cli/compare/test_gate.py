"""The CI script, and the comparison across settings that it uses."""
import itertools
import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import yaml

from support import (MTS, NO_CLIP_CONTROL, ROOT, SMALL, SOFTPIPE, compared, environment, mts, outcomes_in, read, run,
                     wait_for, write)

CONFIG = {"technique": '"standard"', "format": '"d24"', "near": 0.1, "far": 1e5, "geometry": '"planes"',
          "safe": "false", "kernel": 40, "poses": 5, "distances": '"10:10000:4"'}
REPORTS = [Path(f"mts-out/gpu/compare.{ending}") for ending in ("xml", "md", "json")]


def commit(**changes):
    settings = {**CONFIG, **changes}
    Path("gate.toml").write_text("".join(f"{key.replace('_', '-')} = {value}\n"
                                         for key, value in settings.items() if value is not None))


def gate(line, code=0, **env):
    step, *rest = line.split()
    done = run([ROOT / "tools/gate", step, "gpu", *rest], code,
               {"MTS": str(MTS), "MTS_CONFIG": "gate.toml", "MTS_SOFTWARE": "allow", "MTS_RUN": "1", **env})
    return done.stdout + done.stderr


def outcomes():
    return outcomes_in(REPORTS[2].read_text())


def judged(before, after, code, **env):
    for settings, step in ((before, "accept"), (after, "judge")):
        commit(**settings)
        gate("measure 1/1", **env)
        text = gate(step, code if step == "judge" else 0, **env)
    return text


@pytest.mark.parametrize("before, after, code, words", [
    ({}, {"near": 0.01}, 1, "near 0.1 -> 0.01: # times worse from 10 to 10000 (4 of 4 distances"),
    ({}, {"near": 1}, 0, "near 0.1 -> 1: # times better"),
    ({"distances": None}, {"distances": None, "near": 0.01}, 1, "near 0.1 -> 0.01: # times worse"),
    ({"distances": None}, {"distances": None, "near": 1}, 0, "since the new near plane clips them: 4."),
    ({}, {"near": 20}, 0, "since the new near plane clips them: 1."),
    ({"distances": None}, {"distances": None, "far": 1000}, 1, "far 100000 -> 1000: worse from"),
    ({}, {"distances": '"11:9000:3"'}, 0, "measured just now, at distances that the new file lacks: 4."),
    ({}, {"format": '"d16"'}, 1, "format d24 -> d16: "),
    ({}, {"technique": '"reversed"', "format": '"d32f"'}, 0, "technique standard -> reversed, format d24 -> d32f: "),
    ({"technique": '"own"', "fragment_depth": '"w/z_far"'}, {"technique": '"own"', "fragment_depth": '"w / z_far"'}, 0,
     "fragment-depth w/z_far -> 'w / z_far': no better and no worse at 4 of 4 distances")])
def test_a_changed_setting_gets_a_verdict_and_all_the_reports(before, after, code, words):
    text = judged(before, after, code)
    report = json.loads(REPORTS[2].read_text())
    assert report["passed"] == (code == 0) and all(path.exists() for path in REPORTS) and not outcomes()["missing"]
    start, _, end = words.partition("#")
    assert start in text and end in text
    if end:
        (note,) = (note for note in report["notes"] if note.startswith(start))
        assert 5 <= float(note.removeprefix(start).split()[0]) <= 20


@pytest.mark.parametrize("setting", ["poses", "kernel"])
def test_looking_less_closely_cannot_make_a_job_green(setting):
    text = judged({setting: 20}, {setting: 2}, 1)
    assert outcomes() == {"missing": 4} and "accept the new result once: 4." in text
    judged({setting: 20}, {setting: 2, "near": 0.001}, 1)
    assert outcomes() == {"regression": 4}
    judged({setting: 20}, {setting: 21}, 0)


SURFACES = {"geometry": None, "safe": None, "kernel": None, "views": 1000}
LAYERS = {**SURFACES, "technique": '"layered"', "far": 2e4, "overlap": 0.01, "distances": "[100, 1000]"}


@pytest.mark.parametrize("before, after, words", [
    ({**LAYERS, "boundaries": [400]}, {"boundaries": [900]}, "regression: layered x2 on d24 at 1000"),
    ({**LAYERS, "boundaries": [120]}, {"boundaries": [480]}, "regression: layered x2 on d24 at 490"),
    ({**LAYERS, "boundaries": [400]}, {"overlap": 0}, "the surface cracks"),
    ({**SURFACES, "technique": '"reversed"', "format": '"d32f"'}, {"subpixel_bits": 4}, "4 regressed"),
    ({**SURFACES, "preset": '"osg"', "near": None}, {"plane_ratio": 2e4, "distances": "[10, 1e5]"}, "4 regressed"),
    ({}, {"near": 2000}, "the new near plane clips most distances"),
    (SURFACES, {"safe": "false"}, "no --safe"),
    (SURFACES, {"geometry": '"planes"'}, "geometry surfaces -> planes"),
    ({}, SURFACES, "geometry planes -> surfaces")])
def test_it_judges_the_safe_gap_on_surfaces_and_holds_to_one_test(before, after, words):
    text = judged(before, {**before, **after}, 1)
    assert words in text and "gate accept gpu" in text
    assert ("accept the new result once" in text) == ("missing:" in text)


def test_harmless_edits_to_the_manuals_config_stay_green():
    shown = "views = 5000\n" + (ROOT / "docs/gate.toml").read_text()
    for old, new in [("", ""), ("near = 0.1", "near = 1.5"), ("200000", "250000\nposes = 201\nkernel = 20"),
                     ('"reversed"', '"reversed-infinite"\ntolerance = 0.0005')]:
        Path("gate.toml").write_text(shown.replace(old, new))
        gate("measure 1/1")
        gate("judge" if old else "accept")


def test_a_change_that_is_meant_is_tolerated_or_accepted_in_one_step():
    assert "gate accept gpu" in judged({}, {"near": 0.01}, 1)
    gate("judge --tolerance 100")
    gate("accept")
    gate("judge")
    assert outcomes() == {"unchanged": 4}


def test_each_set_up_is_paired_with_the_nearest_and_a_doubt_exits_2():
    both = {"technique": '["standard", "reversed"]'}
    text = judged(both, {"technique": '["log-fragment", "reversed"]', "near": 1}, None)
    assert "technique standard -> log-fragment, near 0.1 -> 1: " in text and "\nnear 0.1 -> 1: " in text
    assert "ambiguous" in judged(both, {"technique": '["linear", "log-fragment"]'}, 2) and not REPORTS[0].exists()
    judged(both, {}, 1)
    assert outcomes() == {"missing": 4, "unchanged": 4}


def test_compare_keeps_its_answer_without_the_flag_and_never_guesses_a_distance():
    for name, near in (("old", 0.1), ("new", 0.01)):
        mts(f"measure -t standard -f d24 --far 100 --near {near} {SMALL} -o {name}.csv")
    assert "--across-settings, or --ignore near" in mts("compare old.csv new.csv", 2).stderr
    assert "same --distances" in mts("compare old.csv new.csv --across-settings", 2, SOFTPIPE).stderr
    mts("compare old.csv new.csv --across-settings --json report.json", 1)
    case = json.loads(Path("report.json").read_text())["cases"][-1]
    mts(f"measure -t standard -f d24 --far 100 --near 0.01 --distances {case['distance']} {SMALL} -o one.csv")
    assert case["new_mts"] == float(read("one.csv")[0]["mts"]) and case["change"] == "near 0.1 -> 0.01"
    write("cut.csv", read("old.csv")[1:])
    assert compared("old.csv cut.csv --across-settings", 1)["missing"] == 1


def test_rows_that_are_unsupported_in_both_are_no_pass():
    both = {"technique": '["standard", "reversed"]'}
    assert "4 unchanged, 4 not judged" in judged(both, both, 3, **NO_CLIP_CONTROL)
    assert REPORTS[0].read_text().count("<failure") == 4


def test_nothing_stale_makes_a_job_green():
    judged({}, {}, 0)
    assert "earlier run" in gate("judge", 2, MTS_RUN="2") and not any(path.exists() for path in REPORTS)
    gate("judge")
    commit(near=0.01)
    for env in ({}, {"MTS_CONFIG": None}):
        assert "another config" in gate("judge", 2, **env) and not any(path.exists() for path in REPORTS)
    gate("accept", 2)
    commit()
    assert "set MTS_RUN" in gate("judge", 2, MTS_RUN=None, CI="true", GITHUB_RUN_ID=None, CI_PIPELINE_ID=None)
    for step in ("judge", "accept"):
        assert "software renderer" in gate(step, 3, MTS_SOFTWARE=None)
    assert "not measured on RTX" in gate("judge", 3, MTS_DEVICE="RTX")
    gate("judge", MTS_DEVICE="LLVMpipe")
    gate("judge --help", 2)
    assert all(path.exists() for path in REPORTS)
    shutil.copy("baselines/gpu.csv", "mts-out/gpu/shard-1.csv")
    assert "no .stamp file that was made for these rows" in gate("judge", 2)
    gate("measure 1/1")
    Path("mts-out/gpu/shard-1.stamp").unlink()
    assert "no .stamp file" in gate("judge", 2)
    gate("measure 1/2")
    assert "missing" in gate("judge", 2) and not any(path.exists() for path in REPORTS)


def test_a_signal_ends_mts_too():
    commit(poses=100000, kernel=2000)
    env = environment({"MTS": str(MTS), "MTS_CONFIG": "gate.toml", "MTS_SOFTWARE": "allow"})
    with subprocess.Popen([ROOT / "tools/gate", "measure", "gpu", "1/1"], env=env) as process:
        wait_for(Path("mts-out/gpu/shard-1.csv.partial").exists)
        (child,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        process.terminate()
    assert process.returncode == -signal.SIGTERM and not Path(f"/proc/{child}").exists()


def test_it_loses_no_file_of_the_users_and_a_folder_that_cannot_be_made_is_no_regression():
    commit(distance=100, gap=1)
    gate("check", 3, MTS_OUT="gate.toml/out")
    Path("mts-out/gpu/frames").mkdir(parents=True)
    Path("baselines").mkdir()
    for name in ("frames/mine.png", "result.csv", "check.md", "shard-1.csv", "shard-1.stamp", "devices-1.txt"):
        mine = Path("mts-out/gpu", name)
        mine.write_text("mine")
        gate("measure 1/1", 0 if "png" in name else 2)
        assert mine.read_text() == "mine"
        mine.unlink()
    gate("measure 1/1")
    Path("baselines/gpu.csv").write_text("mine")
    assert "would overwrite" in gate("accept", 2)


def test_what_is_left_in_a_workspace_does_not_fail_a_sound_run():
    commit()
    for shard in ("1/2", "2/2"):
        gate(f"measure {shard}")
    gate("accept")
    shutil.copy("mts-out/gpu/shard-1.csv", "mts-out/gpu/shard-1.csv.partial")
    commit(near=1)
    gate("measure 1/1", MTS_RUN="2")
    gate("judge", MTS_RUN="2")
    assert outcomes() == {"improvement": 4}


def test_an_option_is_passed_on_or_refused():
    commit(distance=100, gap=1)
    gate("measure 1/1 --safe", MTS_CONFIG=str(Path("gate.toml").resolve()))
    assert str(Path.cwd()) not in Path("mts-out/gpu/shard-1.stamp").read_text()
    assert "further options: '--safe'" in gate("accept", MTS_CONFIG=None)
    assert all(row["safe"] for row in read("baselines/gpu.csv"))
    gate("check")
    gate("check --gap 1e-6", 1)
    for line in ("judge --nonesuch", "judge --junit x", "check --config=x", "measure 1/1 -o x", "check --help",
                 "accept --tolerance 2", "judge extra"):
        gate(line, 2)


def test_a_missing_gpu_is_named_with_its_usual_causes():
    commit()
    for env in ({}, {"MTS_DEVICE": "RTX"}):
        error = gate("measure 1/1", 3, MTS_SOFTWARE=None, **env)
        for words in ("NVIDIA_VISIBLE_DEVICES", "compute,graphics,utility", 'gpus = "all"', "/dev/dri",
                      "older than the GPU"):
            assert words in error


def test_the_gate_runs_on_a_device_with_only_opengl_es():
    Path("es.toml").write_text('api = "gles"\ntechnique = "standard"\ndistances = [9]\nposes = 3\n')
    env = {"MTS": str(MTS), "MTS_CONFIG": "es.toml", "MTS_SOFTWARE": "allow", "MESA_GL_VERSION_OVERRIDE": "2.1"}
    assert "OpenGL ES" in run([ROOT / "tools/gate", "measure", "board", "1/1"], env=env).stdout


def github_commands():
    for job in yaml.safe_load((ROOT / ".github/workflows/gpu-gate.yml").read_text())["jobs"].values():
        for shard, step in itertools.product(job["strategy"]["matrix"].get("shard", [0]), job["steps"]):
            if step.get("run", "").startswith("gate "):  # tests/package runs the step that downloads it
                yield step["run"].replace("${{ matrix.runner }}", "amd").replace("${{ matrix.shard }}", str(shard))


def gitlab_commands():
    pipeline = yaml.safe_load((ROOT / ".gitlab-ci.yml").read_text())
    for job in map(pipeline.get, pipeline["stages"]):
        (matrix,) = job["parallel"]["matrix"]
        for value in matrix.get("SHARD") or matrix["STEP"]:
            yield f"RUNNER=amd SHARD={value} STEP={value}; {job['script'][0]}"


@pytest.mark.parametrize("commands", [github_commands, gitlab_commands])
def test_the_ci_files_own_commands_make_a_gate(commands):
    commit(distance=100, gap=1)
    env = {"MTS": str(MTS), "MTS_CONFIG": "gate.toml", "GITHUB_STEP_SUMMARY": "summary.md"}
    lines = [re.sub("(/usr/share/mts/)?gate ", f"{ROOT}/tools/gate ", line) for line in commands()]
    assert "software renderer" in run(["bash", "-c", lines[0]], 3, env).stderr
    env["MTS_SOFTWARE"] = "allow"

    def codes(chosen):
        return [run(["bash", "-c", line], None, env).returncode for line in chosen]

    assert codes(lines) == [0, 0, 0, 2, 0]  # there is no baseline yet
    Path("baselines").mkdir()
    shutil.copy("mts-out/amd/result.csv", "baselines/amd.csv")
    assert codes(lines[3:4]) == [0] and "mts compare: passed" in Path("summary.md").read_text()
    write("baselines/amd.csv", [{**row, "mts": float(row["mts"]) / 2} for row in read("baselines/amd.csv")])
    assert codes(lines[3:4]) == [1] and list(Path("mts-out/amd/frames").iterdir())
    Path("mts-out/amd/shard-2.csv").unlink()
    assert codes(lines[3:4]) == [2]
