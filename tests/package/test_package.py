"""What scripts/package has left in dist/, on the system that built it. scripts/checks/verify-install tries others."""
import re
import shlex
from pathlib import Path

import pytest
import yaml

from manual import EXAMPLE, PAGES, follow
from support import BUILD, ROOT, SMALL, mts, read, run

VERSION = mts("--version").stdout.split()[-1]
ARCHIVE = ROOT / f"dist/mts-{VERSION}-linux-x86_64.tar.gz"
DEB = ROOT / f"dist/mts_{VERSION}_amd64.deb"
MEASURE = f"measure -t standard,reversed --distances 9,99 {SMALL} -o -"
# renderer.md needs real engines, so tests/engines follows it.
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search(page.read_text()) and page.stem != "renderer"]
AS_INSTALLED = {"__EGL_VENDOR_LIBRARY_FILENAMES": None, "LD_LIBRARY_PATH": None}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any where é")
    run(["tar", "-x", "-f", ARCHIVE, "-C", folder])
    (only,) = folder.iterdir()
    return only


def downloaded(home, line, code=0, **env):
    return run([home / "bin/mts", *shlex.split(line)], code, {**AS_INSTALLED, **env})


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_commands_of_the_manual_run_and_print_what_it_shows(home, page):
    Path("scripts").symlink_to(ROOT / "scripts")
    Path("build").symlink_to(ROOT / "build")
    follow(page, home / "share/mts/env")


def test_the_manuals_links_lead_somewhere(home):
    links = [page.parent / target for page in (home / "share/doc/mts").rglob("*.md")
             for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 100 and [link for link in links if not link.exists()] == []


def test_cmake_finds_it_by_its_prefix(home):
    Path("CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.16)
        project(user NONE)
        find_package(mts {VERSION} REQUIRED)
        get_target_property(folder mts::adapter INTERFACE_INCLUDE_DIRECTORIES)
        file(WRITE found "${{folder}}/mts_adapter.hpp\\n${{MTS_PROGRAM}}")""")
    run(["cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={home}"])
    assert [Path(path).resolve(strict=True) for path in Path("found").read_text().splitlines()] == [
        home / "share/mts/adapters/cpp/mts_adapter.hpp", home / "bin/mts"]


def test_it_gives_the_rows_of_the_build_and_lists_each_device_once(home):
    assert ARCHIVE.stat().st_size <= 15e6
    for line in (f"{MEASURE} --device llvmpipe", "devices -o -"):
        assert downloaded(home, line).stdout == mts(line, env=AS_INSTALLED).stdout != ""


def test_its_own_libraries_come_first_but_for_those_that_a_driver_shares(home):
    loaded = re.findall(r"calling init: (.*)", downloaded(home, MEASURE, LD_DEBUG="libs").stderr)
    ours = {Path(path).name for path in loaded if str(home) in path}
    assert ours == {path.name for path in home.glob("lib/mts/*.so*")} and len(ours) >= 10
    systems = {Path(path).name for path in loaded} - ours
    assert {"libEGL.so.1", "libGLdispatch.so.0", "libX11.so.6", "libz.so.1"} <= systems


def test_an_adapter_gets_the_environment_that_the_user_had(home):
    adapter = shlex.quote(f"env > seen; exec {BUILD}/tests/toy_renderer")
    downloaded(home, f"advise --renderer {adapter} --distance 5 --gap 1 --views 50")
    seen = Path("seen").read_text()
    assert "PATH=" in seen and not re.search("^(LD_LIBRARY_PATH|__EGL_)", seen, re.MULTILINE) and str(home) not in seen


def test_the_manuals_commands_put_it_on_the_path():
    block = re.search(r"```sh\n(tar .*?)```", (ROOT / "docs/install.md").read_text(), re.DOTALL)[1]
    Path(ARCHIVE.name).symlink_to(ARCHIVE)
    found = run(["bash", "-ec", block + "command -v mts qualify gate plot.py"], env={"CDPATH": "."}).stdout.splitlines()
    assert len(found) == 4 and all(path.startswith(str(Path.cwd())) for path in found)


def test_each_bundled_library_has_its_licence(home):
    licences = home / "share/doc/mts/licences"
    for library in home.glob("lib/mts/**/*.so*"):
        owner = run(["dpkg-query", "--search", f"*/x86_64-linux-gnu/{library.name}"]).stdout.split(":")[0]
        assert "copyright" in (licences / f"{owner}.txt").read_text().lower()
    assert (licences / "LGPL-2.1").exists() and list(licences.glob("libcsv_*.orig.tar.*"))


def test_the_deb_names_only_what_ubuntu_22_04_has_and_works():
    depends = {item.split()[0] for item in run(["dpkg-deb", "--field", DEB, "Depends"]).stdout.split(",")}
    assert depends == {"libc6", "libstdc++6", "libgcc-s1", "libegl1", "libgl1", "libgl1-mesa-dri"}
    run(["dpkg-deb", "--extract", DEB, "root"])
    assert downloaded(Path("root/usr"), "predict").stdout == mts("predict").stdout


@pytest.mark.parametrize("job", ["measure", "judge"])
def test_the_workflows_download_gives_a_gate_that_finds_its_program(job, tmp_path):
    steps = yaml.safe_load((ROOT / ".github/workflows/gpu-gate.yml").read_text())["jobs"][job]["steps"]
    run(["bash", "-ec", steps[1]["run"]], env={"MTS_URL": ARCHIVE.as_uri(), "RUNNER_TEMP": str(tmp_path),
                                               "GITHUB_PATH": "paths"})
    Path("gate.toml").write_text('technique = "standard"\nformat = "d24"\ndistances = [9]\nposes = 3\n')
    run(["bash", "-c", "PATH=$(cat paths):/usr/bin gate measure cpu 1/1"],
        env={"MTS_CONFIG": "gate.toml", "MTS_SOFTWARE": "allow"})
    assert [row["status"] for row in read("mts-out/cpu/shard-1.csv")] == ["ok"]
