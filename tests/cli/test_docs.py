"""The manual's commands run, and its tables keep up with the program."""
import functools
import os
import re
from pathlib import Path

import pytest

from support import BUILD, ROOT, mts, read, rows, run, where

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"\b\d+(?:\.\d+)*(?:e[-+]?\d+)?"
EXAMPLE = re.compile(r"```console\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda p: p.name)
def test_the_commands_on_a_page_run_and_print_what_it_shows(page):
    """A command that is meant to fail ends in `# exit N`."""
    for folder in ("docs", "scripts", "results"):
        Path(folder).symlink_to(ROOT / folder)
    for block in EXAMPLE.findall(page.read_text()):
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            line, *shown = example.splitlines()
            code = re.search(r"# exit (\d)", line)
            # On a terminal, as the reader has it. Through a pipe, `advise` would add its table.
            printed = run(["script", "--quiet", "--return", "--command", line, "/dev/null"],
                          int(code[1]) if code else 0, {"PATH": f"{BUILD}:{os.environ['PATH']}", "SHELL": "/bin/bash"},
                          input="").stdout
            for text in shown:
                assert text.strip() == "..." or is_printed(text, printed), f"{line}\n{text}\n{printed}"


@functools.cache
def tolerance():
    """The manual's figures are from Mesa 22.3, to three digits. Other versions round otherwise, by up to two steps of
    the scale of gaps."""
    return 1.02 if "Mesa 22.3" in rows("devices")[0]["driver"] else 1.65


def agrees(shown, measured):
    return shown == measured or float(shown) / tolerance() <= float(measured) <= float(shown) * tolerance()


def is_printed(line, output):
    pattern = f"({NUMBER})".join(re.escape(words) for words in re.split(NUMBER, " ".join(line.split())))
    return any(all(map(agrees, re.findall(NUMBER, line), found.groups()))
               for found in re.finditer(pattern, " ".join(output.split())))


def test_the_readmes_headline_figures_are_those_of_the_papers_experiment(paper_file):
    table = read(paper_file)

    def stated(pattern):
        return re.search(pattern.replace("#", f"({NUMBER})"), PAGES[0].read_text())[1]

    def worst_share(**setup):
        return max(float(entry["mts"]) / float(entry["distance"]) for entry in where(table, **setup))
    assert agrees(stated("at worst # times the distance"), worst_share(technique="reversed", format="d32f"))
    assert agrees(stated("is the best, at # times"), worst_share(technique="log-fragment", format="d24", k=1))
    last = max(float(entry["distance"]) for entry in where(table, technique="standard", format="d24", status="ok"))
    assert 2 ** int(stated(r"fails past 2\^#")) == last
    assert int(stated("The whole experiment, # points")) == len(table)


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
