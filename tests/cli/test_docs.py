"""The manual's commands run, and its tables keep up with the program."""
import re
import sys
from pathlib import Path

import pytest
from PIL import Image

from manual import EXAMPLE, NUMBER, PAGES, follow
from support import ROOT, mts, read, row, rows, run

README = PAGES[0].read_text()
# It needs real engines, so tests/engines follows it.
WITH_ENGINES = ROOT / "docs/renderer.md"
# Commands that build. Each is run by the file beside it, which holds these words.
BUILDS = {"scripts/run": (".ci/run", "scripts/run"), "scripts/test": (".ci/run", "scripts/test "),
          "scripts/build-windows": ("scripts/test-windows", "scripts/build-windows"),
          "scripts/package": (".ci/run", "scripts/package"), "tar": ("scripts/verify-install", "tar -x"),
          "source": ("scripts/verify-install", "/share/mts/env"), "qualify": ("scripts/verify-install", "qualify ")}


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text()) and page != WITH_ENGINES],
                         ids=lambda page: page.name)
def test_the_commands_on_a_page_run_and_print_what_it_shows(page):
    Path("scripts").symlink_to(ROOT / "scripts")
    Path("build").symlink_to(ROOT / "build")
    follow(page)


def test_every_other_command_is_run_by_another_test():
    blocks = [block for page in PAGES for block in re.findall(r"```(?:sh|bash)\n(.*?)```", page.read_text(), re.DOTALL)]
    assert {line.split()[0] for block in blocks for line in block.splitlines()} == BUILDS.keys()
    assert all(words in (ROOT / path).read_text() for path, words in BUILDS.values())


def test_the_example_config_works():
    page = (ROOT / "docs/configs.md").read_text()
    Path("example.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])
    assert row("check --config example.toml -t my-log --views 300")["requirement"] == "runway markings"


def test_the_readmes_headline_figures_are_those_that_a_page_measures(paper_file):
    def stated(pattern):
        return float(re.search(pattern.replace("#", f"({NUMBER})"), README)[1])

    def shown(pattern):
        return float(re.search(pattern.replace("#", f"({NUMBER})"), (ROOT / "docs/findings.md").read_text())[1])
    for technique in ("reversed", "log-fragment"):
        assert stated(f"`{technique}` needs at worst #") == float(f"{shown(f'{technique} .*100 of 100 +#'):.2g}")
    assert stated("no clean gap at # of them") == 100 - shown("standard +# of 100")
    assert stated("whole experiment, # points") == len(read(paper_file))


def test_the_pictures_of_the_explanation_are_those_that_its_script_makes():
    run([sys.executable, ROOT / "scripts/make_pictures.py", "."])
    names = re.findall(r"\(pictures/(.*?)\)", (ROOT / "docs/why.md").read_text())
    assert sorted(names) == sorted(path.name for path in Path().glob("*.png")) and len(names) >= 3
    for name in names:
        assert Image.open(name).size == Image.open(ROOT / "docs/pictures" / name).size


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in [*PAGES, *ROOT.glob("src/*/README.md"), *ROOT.glob("*/README.md")]:
        for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            assert not heading or heading in [
                re.sub(r"[^\w -]", "", line).strip().lower().replace(" ", "-")
                for line in path.read_text().splitlines() if line.startswith("#")], heading
    assert all(f"docs/{page.name}" in README for page in PAGES[1:])


def test_the_manual_stays_short():
    assert len(README.split()) < 700 and sum(len(page.read_text().split()) for page in PAGES) <= 17_000


def test_every_option_column_technique_and_preset_is_documented(small_file, cost_file, artifacts_file):
    manual = "".join(page.read_text() for page in PAGES)
    commands = re.findall(r"^  ([a-z]+) ", mts("--help").stdout, re.MULTILINE)
    flags = {flag for name in commands for flag in re.findall(r"--[a-z-]+", mts(f"{name} --help").stdout)}
    assert len(commands) == 17 and {flag for flag in flags if not re.search(rf"{flag}\b", manual)} == set()
    columns = {name for path in (small_file, cost_file, artifacts_file) for name in read(path)[0]}
    own = {name for name in columns if f"--{name.replace('_', '-')}" not in flags}
    assert {name for name in own | {entry["name"] for entry in rows("list")} if f"`{name}`" not in manual} == set()
