"""Every reader takes a result as a spreadsheet saves it, or names what is wrong."""
import csv
import io
import re
import sys
from pathlib import Path

import pytest

from support import ROOT, compared, mts, read, run, write
from mts_plot import table as plot_table

NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?")


def text_of(grid, **dialect):
    stream = io.StringIO()
    csv.writer(stream, **dialect).writerows(grid)
    return stream.getvalue()


def numbers(grid, respell):
    return [[respell(cell) if NUMBER.fullmatch(cell) and cell.count(".") < 2 else cell for cell in row] for row in grid]


def decimal_commas(grid):
    return numbers(grid, lambda cell: cell.replace(".", ","))


def in_one_column(grid, **dialect):
    """Opened by a spreadsheet that splits on semicolons alone, and saved again."""
    lines = [line.split(";") for line in text_of([grid[0] + ["note"]] + [row + ["a, b; c; d"] for row in grid[1:3]]
                                                 + [[]] + [row + [""] for row in grid[3:]]).splitlines()]
    return text_of([cells + [""] * (3 - len(cells)) for cells in lines], delimiter=";", **dialect).encode()


SAVED = {
    "one column": in_one_column,
    "one column, all quoted": lambda grid: in_one_column(grid, quoting=csv.QUOTE_ALL).replace(b';""', b";"),
    "bom": lambda grid: text_of(grid).encode("utf-8-sig"),
    "unicode text": lambda grid: text_of(grid, delimiter="\t").encode("utf-16"),
    "utf-16 without a mark": lambda grid: text_of(grid).encode("utf-16-le"),
    "line feeds": lambda grid: text_of(grid, lineterminator="\n").rstrip().encode(),
    "carriage returns": lambda grid: text_of(grid, lineterminator="\r").encode(),
    "german": lambda grid: ("sep=;\r\n" + text_of(decimal_commas(grid), delimiter=";")).encode(),
    "quoted decimal commas": lambda grid: text_of(decimal_commas(grid), quoting=csv.QUOTE_ALL).encode(),
    "thousands": lambda grid: text_of(numbers(grid, lambda c: f"{int(c):,}" if c.isdigit() else c)).encode(),
    "reordered and extra": lambda grid: text_of([[f"note {i}", *row[::-1], ""] for i, row in enumerate(grid)]).encode(),
    "letter case": lambda grid: text_of([[cell.upper() if i == 0 or j in (1, 2, 9) else cell
                                          for j, cell in enumerate(row)] for i, row in enumerate(grid)]).encode(),
    "title and blanks": lambda grid: text_of([['Gr\xf6\xdfe; "by" technique'], [], grid[0], [""] * 9, *grid[1:], [],
                                              []]).encode(),
}


@pytest.fixture
def grid(small_file):
    return list(csv.reader(io.StringIO(small_file.read_text())))


def for_plot(path):
    return plot_table.read(Path(path)).rows


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_file_reads_as_the_clean_one(form, grid, small_file):
    Path(small_file.name).write_bytes(SAVED[form](grid))
    mts(f"merge {small_file.name} -o again.csv")
    assert Path("again.csv").read_bytes() == small_file.read_bytes()
    assert mts(f"report {small_file.name}").stdout == mts(f"report {small_file}").stdout
    assert compared(f"{small_file.name} {small_file} --tolerance 1") == {"unchanged": 24}
    assert for_plot(small_file.name) == for_plot(small_file)


@pytest.mark.parametrize("pattern", ["{:.2E}", "{:.6g}", "{:.15g}"])
def test_rounded_numbers_still_match(pattern, grid, small_file):
    Path("rounded.csv").write_text(text_of(numbers(grid, lambda cell: pattern.format(float(cell)))))
    for files in (f"{small_file} rounded.csv", f"rounded.csv {small_file}"):
        assert compared(files) == {"unchanged": 24}
    assert len(for_plot("rounded.csv")) == 24


def test_rounding_that_decides_the_verdict_is_named(small_file):
    table = read(small_file)
    write("old.csv", [{**table[1], "mts": "0.1", "fights_at": "0.1"}])
    write("new.csv", [{**table[1], "mts": "0.16", "fights_at": "0.159"}])
    assert "rounded too far" in mts("compare old.csv new.csv", 2).stderr


@pytest.mark.parametrize("name", ["paper", "cost", "artifacts"])
def test_points_that_were_taken_for_thousands_separators_are_named(name):
    """As LibreOffice 7.4 saves a file that it opened under a German locale."""
    grid = csv.reader(io.StringIO((ROOT / f"results/llvmpipe-{name}.csv").read_text()))
    damaged = numbers(grid, lambda cell: str(int(cell.replace(".", ""))) if re.fullmatch(r"\d{1,3}\.\d{3}", cell)
                      else cell)
    Path("bad.csv").write_text(text_of(damaged, delimiter=";"), newline="")
    for done in (mts("report bad.csv", 2), run([sys.executable, ROOT / "tools/plot.py", "bad.csv"], 2)):
        assert re.search(r"bad.csv:\d+: .* for thousands separators", done.stderr)


def with_cell(grid, column, text):
    grid[2][grid[0].index(column)] = text
    return text_of(grid)


@pytest.mark.parametrize("damage, words", [
    (lambda grid: text_of([*grid[:2], grid[2][:20], *grid[3:]]), "bad.csv:3: truncated row"),
    (lambda grid: text_of([*grid[:2], grid[2] + grid[3]]), "bad.csv:3: truncated row"),
    (lambda grid: text_of(grid[:3])[:-4], "bad.csv:3: precision"),
    (lambda grid: text_of(grid[:3]).rsplit("256 bits", 1)[0], "bad.csv:3: truncated row"),
    (lambda grid: with_cell(grid, "schema", "2"), "bad.csv:3: schema 2 is newer"),
    (lambda grid: with_cell(grid, "mts", "0,5"), "bad.csv:3: mts: '0,5' is ambiguous"),
    (lambda grid: with_cell(grid, "mts", "#NUM!"), "bad.csv:3: mts: '#NUM!' is not a number"),
    (lambda grid: with_cell(grid, "mts", "0.00"), "rounded away"),
    (lambda grid: with_cell(grid, "mts", ""), "mts is empty"),
    (lambda grid: with_cell(grid, "near", ""), "bad.csv:3: truncated row: near is empty"),
    (lambda grid: text_of([row + [row[10]] for row in grid]), "'mts' is there twice"),
    (lambda grid: text_of([row[:10] + row[11:] for row in grid]), "no column 'mts'"),
    (lambda grid: "technique;format;distance;mts\nstandard;d24;1,024;3\n", "bad.csv:2: distance: '1,024' is ambiguous"),
    (lambda grid: "PK\x03\x04", "workbook"), (lambda grid: "a,b\n1,2\n", "not a result file")])
def test_a_damaged_file_is_named_with_its_line(damage, words, grid):
    Path("bad.csv").write_text(damage(grid), newline="")
    for line in ("compare bad.csv bad.csv", "merge bad.csv", "report bad.csv"):
        assert words in mts(line, 2).stderr
    with pytest.raises(plot_table.BadInput, match=re.escape(words)):
        for_plot("bad.csv")


def test_files_past_the_limits_are_refused():
    with open("huge.csv", "wb") as file:
        file.truncate(3 << 30)
    assert "limit of 2048 MiB" in mts("merge huge.csv", 2).stderr
    header = "technique,format,distance,mts\n"
    Path("long.csv").write_text(header + "a\n" * 4_100_000)
    assert "limit of 4000000 rows" in mts("merge long.csv", 2).stderr
    Path("wide.csv").write_text(header + "," * (2 << 20))
    assert "wide.csv:2: the row is past the limit" in mts("merge wide.csv", 2).stderr
    for name in ("huge.csv", "long.csv"):
        with pytest.raises(plot_table.BadInput, match="limit"):
            plot_table.read(Path(name))
