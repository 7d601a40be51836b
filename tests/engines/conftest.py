import functools
import http.server
import threading

import pytest

from support import ROOT, chromium


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def three(tmp_path_factory):
    """Calls a function of scenes.js in Chromium. Modules do not load from files, so they are served on loopback."""
    site = tmp_path_factory.mktemp("site")
    (site / "three").symlink_to(ROOT / "build/engines/three")
    (site / "scenes.js").symlink_to(ROOT / "tests/engines/scenes.js")
    (site / "models").symlink_to("/usr/share/assimp/models")
    (site / "index.html").write_text("""<!doctype html><title>mts</title><script type="importmap">
        {"imports": {"three": "/three/build/three.module.js"}}</script>""")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, \
            chromium(["use-angle=swiftshader", "enable-unsafe-swiftshader"]) as browser:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser.set_script_timeout(600)
        browser.get(f"http://127.0.0.1:{server.server_port}/")
        yield lambda name, *arguments: browser.execute_script(
            "return import('/scenes.js').then((scenes) => scenes[arguments[0]](...arguments[1]))", name, arguments)
        server.shutdown()
