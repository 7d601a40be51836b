"""A picture replaces only an earlier one of ours. This needs no matplotlib, so that it can be asked before any work."""
import os
from pathlib import Path

MAKER = "mts plot.py"
METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": MAKER}, "svg": {"Creator": MAKER, "Date": None},
    "pdf": {"Creator": MAKER, "CreationDate": None}}
MARKS = {"png": f"tEXtSoftware\0{MAKER}", "svg": f"<dc:title>{MAKER}</dc:title>", "pdf": f"/Creator ({MAKER})"}
MAX_PICTURE_BYTES = 1 << 28


def kind_of(path: Path) -> str:
    """A pipe or a device needs no ending."""
    ending = path.suffix.lower()[1:]
    return ending if ending in MARKS else "png"


def would_lose_a_file(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size == 0:
        return False
    with path.open("rb") as file:
        return MARKS[kind_of(path)].encode() not in file.read(MAX_PICTURE_BYTES)


def write(path: Path, picture: bytes) -> None:
    """Replaces a file in one step, so that a failure leaves the old picture. A pipe or a device is written to."""
    if path.exists() and not path.is_file():
        path.write_bytes(picture)
        return
    target = path.resolve()
    scratch = target.with_name(f"{target.name}.{os.getpid()}.tmp")
    try:
        scratch.write_bytes(picture)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
