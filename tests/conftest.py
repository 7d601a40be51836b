import os

import pytest

pytest_plugins = ["in_browser"]


def pytest_configure(config):
    """Each of pytest's workers keeps to one core. Otherwise every command would start a driver on each core, which
    takes longer than most tests' drawing. A test that needs several workers asks for them with --jobs."""
    if hasattr(config, "workerinput") and hasattr(os, "sched_setaffinity"):
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {cores[int(config.workerinput["workerid"].removeprefix("gw")) % len(cores)]})


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
