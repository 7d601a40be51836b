"""Types the commands of a page of the manual, and holds what they print to what the page shows."""
import functools
import re
import shlex

from support import ROOT, rows, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"\b\d+(?:\.\d+)*(?:e[-+]?\d+)?"
EXAMPLE = re.compile(r"```console\n(.*?)```", re.DOTALL)


def follow(page, start=ROOT / "scripts/env"):
    """A command that is meant to fail ends in `# exit N`. A shown line may be the start of a longer one."""
    text = page.read_text()
    remembered = [f"source {shlex.quote(str(start))}"]
    examples = [example for block in EXAMPLE.findall(text)
                for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]]
    assert examples
    for example in examples:
        line, *shown = example.splitlines()
        code = re.search(r"# exit (\d)", line)
        printed = run(["bash", "-c", "\n".join(["exec 2>&1", *remembered, line])], int(code[1]) if code else 0,
                      input="").stdout
        if line.startswith("export "):
            remembered.append(line)
        for words in shown:
            assert words.strip() == "..." or is_printed(words, printed), f"{line}\n{words}\n{printed}"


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
