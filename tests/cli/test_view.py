"""The window, under Xvfb, with real input events."""
import contextlib
import re
import signal
import time
from pathlib import Path

import pytest
from PIL import Image, ImageGrab

from support import mts, row, run, start, wait_for

pytestmark = pytest.mark.slow


class Viewer:
    def __init__(self, display, process):
        self.display = display
        self.process = process
        search = ["xdotool", "search", "--name", "^mts .*pose"]
        self.window = wait_for(lambda: run(search, None, display).stdout.strip())
        self.send("windowmove", self.window, 0, 0, "windowfocus", self.window)

    def send(self, *words):
        return run(["xdotool", *words], env=self.display).stdout

    def press_within_one_frame(self, *keys):
        self.process.send_signal(signal.SIGSTOP)
        self.send("key", *keys)
        self.process.send_signal(signal.SIGCONT)

    def title(self):
        return self.send("getwindowname", self.window)

    def until(self, pattern):
        return wait_for(lambda: re.search(pattern, self.title()))

    def click(self, x, y):
        """Slowly, since Dear ImGui sees the mouse only once a frame."""
        for event in (("mousemove", x, y), ("mousedown", 1), ("mouseup", 1)):
            self.send(*event)
            time.sleep(0.4)

    def outline_width(self):
        """Of the left kernel's red outline, on the screen."""
        screen = ImageGrab.grab(xdisplay=self.display["DISPLAY"]).convert("RGB")
        line = [red > green + 60 for red, green, _ in screen.crop((0, 350, screen.width, 351)).getdata()]
        edges = [x for x in range(1, screen.width) if line[x] and not line[x - 1]]
        return edges[1] - edges[0] if len(edges) == 4 else 0


@contextlib.contextmanager
def viewing(display, options=""):
    with start(f"view {options}", display) as process:
        try:
            viewer = Viewer(display, process)
            yield viewer
            viewer.send("key", "q")
            assert process.wait(60) == 0
        finally:
            process.kill()


@pytest.mark.parametrize("api", ["gl", "gles"])
def test_the_window_shows_what_probe_reports(display, api):
    with viewing(display, f"--distance 4096 --gap 1 --api {api}") as viewer:
        viewer.send("key", "space")
        pose = int(viewer.until(r"pose (\d+), paused")[1])
        viewer.press_within_one_frame("Right", "Right", "Left", "s", "c")
        pose = (pose + 1) % 101
        wait_for(Path("mts-view-1.png").exists)
        left, right = viewer.until(rf"(\d+) fighting.*: (\d+) fighting.*pose {pose},").groups()
        paste = ["xclip", "-o", "-selection", "clipboard"]
        commands = wait_for(lambda: run(paste, None, display).stdout).splitlines()
        assert row(f"{commands[0]} --first-pose {pose} --poses 1", 1)["worst_pixels"] == left
        assert right == "0" and mts(commands[1]).stdout.startswith("clean")
        kernel = Image.open("mts-view-1.png").convert("L").crop((50, 50, 250, 250))
        assert list(kernel.getdata()).count(0) == int(left)

        viewer.send("key", "f")
        viewer.until("standard on d24: 0 fighting")
        viewer.send("key", "c")
        measured = row(f"measure -t standard -f d24 --distances 4096 --api {api}")["mts"]
        wait_for(lambda: f"--gap {measured}\n" in run(paste, None, display).stdout)


def test_the_mouse_works_the_controls(display):
    with viewing(display, "--distance 4096 --gap 0.1") as viewer:
        viewer.click(50, 178)  # pause
        viewer.until(r"standard on d24: [1-9].*paused")
        viewer.click(195, 86)  # the top of the gap's slider
        viewer.until("standard on d24: 0 fighting")
        viewer.click(650, 17)  # the left format, and then its first choice
        viewer.click(600, 42)
        viewer.until("standard on d16")
        viewer.click(100, 40)  # the presets, and then the third
        viewer.click(100, 99)
        viewer.until(r"mts \| reversed on d24")
        viewer.click(100, 17)  # the scenes, and then the second
        viewer.click(100, 59)
        viewer.until("0 wrong pixels")


def test_the_window_shows_surfaces_as_probe_judges_them(display):
    options = "--geometry surfaces --preset threejs --distance 500 --gap 0.01"
    with viewing(display, options) as viewer:
        viewer.send("key", "space")
        pixels, pose = viewer.until(r"standard on d24: (\d+) fighting.*pose (\d+), paused").groups()
        assert row(f"probe {options} --first-pose {pose} --poses 1", None)["worst_pixels"] == pixels


def test_an_artifact_scene_shows_its_fault(display):
    with viewing(display, "--scene interpolation -t log-vertex,log-fragment") as viewer:
        wrong = row("artifacts --scene interpolation -t log-vertex --k 1 --subdivisions 1")["wrong_pixels"]
        assert re.findall(r"(\d+) wrong", viewer.title()) == [wrong, "0"]


def test_the_picture_follows_the_window_and_a_dense_screen(display):
    with viewing(display) as viewer:
        width = wait_for(viewer.outline_width)
        viewer.send("windowsize", viewer.window, 1700, 900)
        wait_for(lambda: viewer.outline_width() > 1.4 * width)
    run(["xprop", "-root", "-f", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER", "Xft.dpi: 192"], env=display)
    with viewing(display) as viewer:
        assert wait_for(viewer.outline_width) == pytest.approx(2 * width, rel=0.03)


def test_without_a_display_it_points_to_probe():
    assert "probe --png" in mts("view", 3).stderr
