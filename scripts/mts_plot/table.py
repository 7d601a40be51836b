"""A result file's rows. `mts export` does the reading, so that there is one reader of spreadsheets' dialects."""
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

Row = dict[str, Any]


class BadInput(Exception):
    """Names the file, the line and the cause."""


def find_program() -> str:
    """$MTS; or the program that this script was built or installed with; or the one on PATH."""
    scripts = Path(__file__).resolve().parent.parent
    for candidate in (os.environ.get("MTS", ""), scripts.parent / "build/mts", scripts.parent.parent / "bin/mts",
                      "mts"):
        if found := shutil.which(str(candidate)):
            return found
    raise OSError("the program mts, which reads the file, was not found; run scripts/build, or set MTS to its path")


def read(path: Path) -> tuple[str, list[Row]]:
    """The command that wrote the file, and its rows. An empty cell is None."""
    done = subprocess.run([find_program(), "export", "--", path], capture_output=True)
    messages = done.stderr.decode(errors="replace")
    if done.returncode != 0:
        raise (BadInput if done.returncode == 2 else OSError)(messages.replace("error: ", "", 1).strip())
    sys.stderr.write(messages)
    result = json.loads(done.stdout)
    return result["command"], result["rows"]
