import contextlib
import fcntl
import os
import subprocess

import pytest

from support import mts


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def result_of(tmp_path_factory):
    """The file that a command writes, made once for all the workers."""
    base = tmp_path_factory.getbasetemp()
    folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def make(name, line):
        path = folder / f"{name}.csv"
        with open(folder / f"{name}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                mts(f"{line} -o {path}")
        return path
    return make


@pytest.fixture(scope="session")
def paper_file(result_of):
    return result_of("paper", "measure")


@pytest.fixture(scope="session")
def small_file(result_of):
    return result_of("small", "measure -t standard,reversed,log-fragment --k 0.001 --kernel 40 --poses 5 --safe "
                              "--distances 1.005,1024,1234.5678,536870912")


@pytest.fixture(scope="session")
def artifacts_file(result_of):
    return result_of("artifacts", "artifacts")


@pytest.fixture(scope="session")
def cost_file(result_of):
    return result_of("cost", "cost -t reversed,log-fragment,layered --viewport 32x32 --rounds 3")


@contextlib.contextmanager
def virtual_display():
    read_end, write_end = os.pipe()
    with subprocess.Popen(["Xvfb", "-displayfd", str(write_end), "-screen", "0", "2400x1200x24", "-noreset",
                           "-nolisten", "tcp"], pass_fds=[write_end], stderr=subprocess.DEVNULL) as server:
        os.close(write_end)
        try:
            with os.fdopen(read_end) as announcement:
                yield {"DISPLAY": f":{int(announcement.readline())}"}
        finally:
            server.terminate()


@pytest.fixture
def display():
    with virtual_display() as env:
        yield env
