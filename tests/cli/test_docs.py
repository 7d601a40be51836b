"""The manual's commands run, and its tables keep up with the program."""
import os
import re
from pathlib import Path

import pytest

from support import BUILD, ROOT, mts, read, rows, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"```console\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda p: p.name)
def test_the_commands_on_a_page_run_and_print_what_it_shows(page):
    """A command that is meant to fail ends in `# exit N`. Figures may differ with Mesa's version; words may not."""
    for folder in ("docs", "scripts", "results"):
        Path(folder).symlink_to(ROOT / folder)
    for block in EXAMPLE.findall(page.read_text()):
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            line, *shown = example.splitlines()
            code = re.search(r"# exit (\d)", line)
            done = run(["bash", "-c", line], int(code[1]) if code else 0, {"PATH": f"{BUILD}:{os.environ['PATH']}"})
            printed = words_of(done.stdout + done.stderr)
            for text in shown:
                assert text.strip() == "..." or words_of(text) in printed, f"{line}\n{text}\n{done.stdout}"


def words_of(text):
    return " ".join(re.sub(r"\b\d[\d.]*(e[-+]?\d+)?", "#", text).split())


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    assert all(f"docs/{page.name}" in PAGES[0].read_text() for page in PAGES[1:])


def test_every_option_column_technique_and_preset_is_documented(small_file, cost_file, artifacts_file):
    manual = "".join(page.read_text() for page in PAGES)
    commands = re.findall(r"^  ([a-z]+) ", mts("--help").stdout, re.MULTILINE)
    flags = {flag for name in commands for flag in re.findall(r"--[a-z-]+", mts(f"{name} --help").stdout)}
    assert len(commands) == 17 and {flag for flag in flags if not re.search(rf"{flag}\b", manual)} == set()
    columns = {name for path in (small_file, cost_file, artifacts_file) for name in read(path)[0]}
    own = {name for name in columns if f"--{name.replace('_', '-')}" not in flags}
    assert {name for name in own | {entry["name"] for entry in rows("list")} if f"`{name}`" not in manual} == set()
