"""Reads a result file as a spreadsheet may have saved it. The rules are those of docs/results.md."""
import codecs
import contextlib
import csv
import io
import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Row = dict[str, Any]

SCHEMA = 1
MAX_BYTES = 256 << 20
MAX_ROWS = 200_000
MAX_TITLE_LINES = 1000

NUMBERS = set("""schema near far k layers distance mts fights_at safe predicted vertex_limit ms ratio spread
    wrong_pixels pixels subdivisions overlap origin_offset shake_pixels triangle_size fov ortho tilt samples
    tolerance pose_step""".split())
KEYWORDS = set("format clip_range status workload scene transform software part api precision".split())
TEXTS = set("technique layer_technique renderer driver polygon_offset viewport".split())
CHOICES = {"status": ("ok", "unresolved", "clipped", "unsupported"), "precision": ("highp", "mediump")}


class BadInput(Exception):
    """Names the file, the line and the cause."""


def decode(data: bytes, path: Path) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BadInput(f"{path} is a workbook or an archive, not text; save it as CSV")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            print(f"warning: {path} is not UTF-8; reading it as Windows-1252", file=sys.stderr)
        return text.lstrip("\ufeff")
    raise BadInput(f"{path} is not valid {encodings[0]}; save it as UTF-8")


def unwrapped(line: str, delimiter: str) -> str:
    """A spreadsheet that expects semicolons takes a line of commas for one cell, and saves it in quotes of its own."""
    if delimiter != ",":
        return line
    bare = line.rstrip("\n").rstrip(";")
    if bare.startswith('"'):
        with contextlib.suppress(csv.Error):
            bare = ";".join(next(csv.reader([bare], delimiter=";", strict=True)))
    return bare + "\n"


def split_rows(text: str, path: Path) -> Iterator[tuple[int, str, list[str]]]:
    """Yields the line, the delimiter and the cells of the header, and then of each row that is not blank."""
    stream = io.StringIO(text, newline=None)
    for header_line in range(1, MAX_TITLE_LINES + 1):
        line = stream.readline()[:100_000].replace("\0", "")
        for delimiter in ",;\t|":
            candidate = unwrapped(line, delimiter)
            cells: list[str] = next(csv.reader([candidate], delimiter=delimiter, skipinitialspace=True), [])
            header = [re.sub("[ -]", "_", name.strip().lower()) for name in cells]
            if "technique" not in header or "format" not in header:
                continue
            yield header_line, delimiter, header
            # Spaces after a closing quote are harmless, and the strict reader would refuse them.
            padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
            reader = csv.reader((padding.sub('"', unwrapped(rest, delimiter)) for rest in stream), delimiter=delimiter,
                                skipinitialspace=True, strict=True)
            start = header_line + 1
            try:
                for cells in reader:
                    if any(cell.strip() for cell in cells):
                        yield start, delimiter, [cell.strip() for cell in cells]
                    start = header_line + reader.line_num + 1
            except csv.Error as error:
                raise BadInput(f"{path}:{start}: torn row: {error}") from error
            return
    raise BadInput(f"{path} is not a result file: it has no header with the columns technique and format")


def is_grouped(whole: str, separator: str) -> bool:
    return re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}({re.escape(separator)}\d{{3}})+", whole) is not None


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def mark_shown(number: str) -> str | None:
    """The decimal mark, if this number can be read with only one."""
    marks = re.findall("[.,]", number)
    if not marks:
        return None
    if not is_grouped(number, marks[-1]):
        return str(marks[-1])
    return other_mark(marks[-1]) if len(marks) > 1 else None


def read_number(written: str, mark: str | None) -> float:
    text = re.sub("[\u00a0\u202f\u2019']", " ", written.replace("\u2212", "-"))
    if is_grouped(re.split("[.,]", text)[0], " "):
        text = text.replace(" ", "")
    if mark is None and re.search("[.,]", text):
        raise ValueError(f"'{written}' is ambiguous: that may be a decimal mark or a thousands separator")
    if mark is not None:
        whole, _, fraction = text.partition(mark)
        if other_mark(mark) in fraction or (other_mark(mark) in whole and not is_grouped(whole, other_mark(mark))):
            raise ValueError(f"'{written}' is ambiguous: other numbers have '{mark}' as their decimal mark")
        text = text.replace(other_mark(mark), "").replace(mark, ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) or not math.isfinite(float(text)):
        raise ValueError(f"'{written[:60]}' is not a number")
    return float(text)


def read_cell(column: str, written: str, mark: str | None) -> float | str | None:
    text = re.sub(r"^'(?=[=+\-@'])", "", written)
    if column in NUMBERS:
        return read_number(text, mark) if text else None
    if column in CHOICES and text.lower() not in CHOICES[column]:
        raise ValueError(f"'{text[:60]}' is not one of {', '.join(CHOICES[column])}")
    return text.lower() if column in KEYWORDS else text


def check_row(row: Row) -> None:
    if (row.get("schema") or SCHEMA) > SCHEMA:
        raise ValueError(f"schema {row['schema']:g} is newer than this script reads ({SCHEMA}); upgrade mts")
    if row.get("part", "").startswith("unfinished"):
        raise ValueError("this run did not finish; complete it with `mts measure --resume`")
    if "mts" in row and row.get("status") == "ok" and (row["mts"] is None or row["mts"] < 0):
        raise ValueError("the status is ok, but mts is empty or negative")
    if row.get("mts") == 0 and row.get("fights_at") is not None:
        raise ValueError("mts is 0 although a gap fights, so it was rounded away; save with more digits")
    for name in ("technique", "format", "near", "far"):
        if name in row and row[name] in (None, ""):
            raise ValueError(f"torn row: {name} is empty")
    if "distance" in row and not (row["distance"] or 0) > 0:
        raise ValueError("distance must be a number greater than 0")


def check_for_lost_points(row: Row, baselines: dict[tuple[Any, ...], float]) -> None:
    """Under a locale with decimal commas, a spreadsheet opens 0.001 as 1 and 1.005 as 1005, and saves them so."""
    evidence = [f"{name} cannot be {row[name]:g}" for name in ("tolerance", "overlap") if (row.get(name) or 0) >= 1]
    if (row.get("ms") or 0) > 0 and (row.get("ratio") or 0) > 0:
        baseline = math.log10(row["ms"]) - math.log10(row["ratio"])
        group = tuple(map(row.get, ("renderer", "viewport", "format", "workload")))
        if abs(baseline - baselines.setdefault(group, baseline)) > 2.5:
            evidence.append("ms and ratio do not fit the rows above")
    if evidence:
        raise ValueError(f"{evidence[0]}: a spreadsheet has taken decimal points for thousands separators. "
                         "Import the original again, with English as the language of its numbers")


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size <= MAX_BYTES and len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES:
                return data
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from error
    raise BadInput(f"{path} is past the limit of {MAX_BYTES >> 20} MiB")


def read(path: Path) -> list[Row]:
    """The columns that the plots use. A missing number is None."""
    text = decode(read_bytes(path), path)
    if text.count("\n") > MAX_ROWS + MAX_TITLE_LINES:
        raise BadInput(f"{path} is past the limit of {MAX_ROWS} rows")
    (header_line, delimiter, header), *body = split_rows(text, path)
    columns = {name: header.index(name) for name in header if name in NUMBERS | KEYWORDS | TEXTS}
    for name in columns:
        if header.count(name) > 1:
            raise BadInput(f"{path}:{header_line}: the column '{name}' is there twice")
    marks = (mark_shown(cell) for _, _, cells in body for name, cell in zip(header, cells) if name in NUMBERS)
    mark = next(filter(None, marks), "." if delimiter == "," else None)

    rows = []
    baselines: dict[tuple[Any, ...], float] = {}
    for line, _, cells in body:
        row: Row = {}
        try:
            if len(cells) <= max(columns.values()) or any(cells[len(header):]):
                raise ValueError(f"torn row: {len(cells)} cells under a header of {len(header)}")
            for name, index in columns.items():
                try:
                    row[name] = read_cell(name, cells[index], mark)
                except ValueError as error:
                    raise ValueError(f"{name}: {error}") from error
            check_row(row)
            check_for_lost_points(row, baselines)
        except ValueError as error:
            raise BadInput(f"{path}:{line}: {error}") from error
        rows.append(row)
    if not rows:
        raise BadInput(f"{path} has no rows")
    return rows


def require(rows: list[Row], *columns: str) -> None:
    for column in columns:
        if column not in rows[0]:
            raise BadInput(f"the file has no column '{column}'")
