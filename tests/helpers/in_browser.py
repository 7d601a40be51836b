"""Fixtures that run real engines in Chromium."""
import functools
import http.server
import threading

import pytest

from browser import chromium
from support import ROOT


@pytest.fixture(scope="session")
def call_in_browser(tmp_path_factory):
    """Calls a module's function in Chromium. Modules do not load from files, so they are served on loopback."""
    site = tmp_path_factory.mktemp("site")
    for engine, package in (("three", "three"), ("babylon", "babylonjs"), ("cesium", "cesium")):
        (site / engine).symlink_to(ROOT / "build/engines/node_modules" / package)
    for module in ("scenes.js", "fixes.js", "flicker.js"):
        (site / module).symlink_to(ROOT / "tests/engines" / module)
    (site / "models").symlink_to("/usr/share/assimp/models")
    (site / "index.html").write_text("""<!doctype html><title>mts</title><script type="importmap">
        {"imports": {"three": "/three/build/three.module.js"}}</script>""")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, \
            chromium(["use-angle=swiftshader", "enable-unsafe-swiftshader"]) as browser:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser.set_script_timeout(600)
        browser.get(f"http://127.0.0.1:{server.server_port}/")
        yield lambda module, name, *arguments: browser.execute_script(
            "return import(arguments[0]).then((module) => module[arguments[1]](...arguments[2]))",
            module, name, arguments)
        server.shutdown()


@pytest.fixture(scope="session")
def three(call_in_browser):
    return functools.partial(call_in_browser, "/scenes.js")


@pytest.fixture(scope="session")
def in_engine(call_in_browser):
    return functools.partial(call_in_browser, "/fixes.js", "countFights")
