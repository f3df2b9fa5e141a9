"""Reads a table as a spreadsheet saves it: CSV in any dialect and encoding, or .xlsx."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from graphsvc.read.encoding import decode, to_ascii_compatible
from graphsvc.system.errors import Unusable

ZIP_MAGIC = b"PK\x03\x04"
MOST_UNPACKED_BYTES = 200_000_000
MOST_ROWS, MOST_COLUMNS = 200_000, 100
ROWS_ABOVE_THE_HEADER = 30
_DELIMITERS = ",;\t|"
# Letters from another code page, read as Windows-1252, give signs within words or runs of accents.
_MISREAD = re.compile(
    r"[^\W\d][\x80-\xa9\xab-\xb3\xb5\xb6\xb8\xb9\xbb-\xbf†‡ˆ‰˜][^\W\d]"
    r"|[^\W\d][ŠŽŸŒ][a-z]|[À-ÿ]{4}"
)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    header: Row
    rows: list[Row]  # the non-empty rows below the header
    sheet: str = ""
    remarks: tuple[str, ...] = ()


IsHeader = Callable[[list[str]], bool]


def tables_in(content: bytes, is_header: IsHeader) -> list[Table]:
    """The tables with a row near the top that `is_header` accepts; one per sheet at most."""
    if content.startswith(ZIP_MAGIC):
        return _of_workbook(content, is_header)
    text, remarks = _text(content)
    for delimiter in _DELIMITERS:
        if table := _table(_of_csv(text, delimiter), is_header):
            return [table._replace(remarks=remarks)]
    return []


def is_workbook(content: bytes) -> bool:
    """Whether a file is .xlsx, judged by zip member names, which show even if it is damaged."""
    return content.startswith(ZIP_MAGIC) and bool(re.search(rb"xl/work(?:book|sheets)", content))


def has_header(start: bytes, is_header: IsHeader) -> bool:
    """Whether a file begins with a CSV table that has a row accepted by `is_header`."""
    text = _text(start)[0]
    tops = (islice(_of_csv(text, mark), ROWS_ABOVE_THE_HEADER) for mark in _DELIMITERS)
    try:
        return any(is_header(row.cells) for top in tops for row in top)
    except Unusable:
        return False


def headings_in(start: bytes) -> list[str]:
    """The first row of a file that begins as a table does: with rows of three or more cells."""
    text = _text(start)[0]
    for mark in _DELIMITERS:
        rows = [row.cells for row in islice(_of_csv(text, mark), 5) if any(row.cells)]
        is_even = len({len(cells) for cells in rows}) == 1 and len(rows) > 1
        if (
            is_even
            and len(rows[0]) > 2
            and all(len(cell) < 60 and cell.isprintable() for cell in rows[0])
        ):
            return rows[0]
    return []


def _table(rows: Iterator[Row], is_header: IsHeader) -> Table | None:
    header = next((r for r in islice(rows, ROWS_ABOVE_THE_HEADER) if is_header(r.cells)), None)
    if header is None:
        return None
    below = []
    for row in rows:
        if any(row.cells):
            below.append(row)
        if len(below) > MOST_ROWS:
            raise Unusable(f"more than {MOST_ROWS:,} rows")
    return Table(header, below)


def _text(content: bytes) -> tuple[str, tuple[str, ...]]:
    if content[1:8:2] == bytes(4) or content[:8:2] == bytes(4):  # UTF-16 without a BOM
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace"), ()
    blocks, encoding = to_ascii_compatible([content])
    text, guessed = decode(b"".join(blocks), encoding)
    if guessed and (found := _MISREAD.search(text)):
        line = text.count("\n", 0, found.start()) + 1
        return text, (f"line {line}: {found[0]!r} looks misread; save the file as UTF-8 or .xlsx",)
    return text, ()


def _of_csv(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows of CSV text. An unclosed quotation mark affects only its own line."""
    lines = io.StringIO(text, newline="").readlines()
    at = 0
    while at < len(lines):
        ahead = lines[at : at + 20]
        reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells, length = next(reader), reader.line_num
        except csv.Error:
            length = 0
        if length > 1 and ahead[0].count(delimiter) == ahead[1].count(delimiter) > 2:
            length = 0  # these lines are separate rows, not one cell with line breaks
        if not length:
            cells, length = [cell.strip().strip('"') for cell in lines[at].split(delimiter)], 1
        yield Row(at + 1, list(map(_cell, cells[:MOST_COLUMNS])))
        at += length


def _of_workbook(content: bytes, is_header: IsHeader) -> list[Table]:
    import openpyxl  # it takes a while to load, and few runs need it

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise Unusable(f"the workbook unpacks to more than {MOST_UNPACKED_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            found = []
            for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
                sheet.reset_dimensions()  # some programs state them wrongly
                values = islice(sheet.iter_rows(values_only=True), 2 * MOST_ROWS)
                rows = (Row(n, list(map(_cell, v[:MOST_COLUMNS]))) for n, v in enumerate(values, 1))
                if table := _table(rows, is_header):
                    found.append(table._replace(sheet=sheet.title))
            return found
    except Unusable:
        raise
    except Exception as error:  # noqa: BLE001, as openpyxl has no error of its own for damage
        raise Unusable(f"a damaged workbook: {error}") from None


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else str(value)
    return " ".join(re.sub("[\x00-\x08\x0e-\x1f\u200b\ufeff]", "", text).split())
