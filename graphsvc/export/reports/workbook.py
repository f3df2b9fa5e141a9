"""A report as an Excel workbook, with a sheet for each table."""

import io
import re
from collections.abc import Mapping, Sequence
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from graphsvc.export.reports.tables import Scope, Table
from graphsvc.query.sparql.results import Value, as_text
from graphsvc.read.parsing import NOT_IN_XML

_NOT_IN_A_SHEET_NAME = re.compile(r"[\\/*?:\[\]']")
_LONGEST_SHEET_NAME = 31
_WIDEST, _WRAPPED_AT, _ROWS_MEASURED = 60, 36, 200
_LONGEST_CELL = 32_767  # in Excel, which counts in UTF-16
_CUT = "[cut] "
_LINE = 15  # points
_BOLD = Font(name="Calibri", size=11, bold=True)
_LINK = Font(name="Calibri", size=11, underline="single", color="0563C1")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def workbook(scope: Scope, tables: list[Table]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "graphsvc"
    _write_cover(_sheet(book, "About"), scope, tables)
    for table in tables:
        _write_table(_sheet(book, table.title), table)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _sheet(book: Workbook, title: str) -> Any:
    """A new sheet, which is printed one page wide."""
    sheet = book.create_sheet(_NOT_IN_A_SHEET_NAME.sub("", title)[:_LONGEST_SHEET_NAME])
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    return sheet


def _write_cover(sheet: Any, scope: Scope, tables: list[Table]) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 100
    for label, text in (
        ("Report on", scope.name),
        ("About", scope.topic),
        ("Years", scope.period),
        ("IRI", scope.iri),
        ("Graph of", scope.published),
        ("", ""),
        *((table.title, table.notes) for table in tables if table.notes),
    ):
        sheet.append([_bold(sheet, label), _cell(sheet, text)])


def _write_table(sheet: Any, table: Table) -> None:
    columns, rows = table.result.columns, table.result.rows
    for number, column in enumerate(columns, 1):
        longest = max((len(as_text(row[column])) for row in rows[:_ROWS_MEASURED]), default=0)
        width = min(max(longest, len(column) + 2) + 2, _WRAPPED_AT if table.question else _WIDEST)
        sheet.column_dimensions[letter := get_column_letter(number)].width = width
        if column == table.question:
            choice = DataValidation("list", formula1='"yes,no"', allow_blank=True)
            choice.add(f"{letter}2:{letter}{len(rows) + 2}")
            sheet.data_validations.append(choice)
    sheet.freeze_panes = "A2"
    if len(rows) > 1:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
    if rows and table.charted:
        sheet.add_chart(_chart(sheet, table), f"{get_column_letter(len(columns) + 2)}2")
    sheet.append([_bold(sheet, heading) for heading in table.headings])
    for number, row in enumerate(rows, 2):
        if table.question:
            sheet.append(_to_answer(sheet, number, row, table.links))
        else:
            sheet.append([_cell(sheet, value) for value in row.values()])


def _to_answer(
    sheet: Any, number: int, row: Mapping[str, Value], links: Sequence[str]
) -> list[Any]:
    """A row that is read as a whole, so that nothing in it may be cut off."""
    lines = max(len(wrap(as_text(value), _WRAPPED_AT)) for value in row.values())
    sheet.row_dimensions[number].height = _LINE * lines
    cells = {
        column: _text(sheet, value) if isinstance(value, str) else WriteOnlyCell(sheet, value)
        for column, value in row.items()
    }
    for column, cell in cells.items():
        cell.alignment = _WRAPPED
        if column in links:
            cell.hyperlink, cell.font = row[column], _LINK
    return list(cells.values())


def _chart(sheet: Any, table: Table) -> BarChart:
    column, last = table.result.columns.index(table.charted) + 1, len(table.result) + 1
    chart = BarChart(varyColors=False)
    chart.add_data(Reference(sheet, column, 1, column, last), titles_from_data=True)
    chart.set_categories(Reference(sheet, 1, 2, 1, last))
    chart.legend, chart.width, chart.height = None, 22, 11
    chart.x_axis.delete = chart.y_axis.delete = False
    return chart


def _bold(sheet: Any, text: str) -> object:
    cell = _text(sheet, text)
    cell.font = _BOLD
    return cell


def _cell(sheet: Any, value: Value) -> object:
    return _text(sheet, value) if isinstance(value, str) else value


def _text(sheet: Any, text: str) -> Any:
    """A cell that is text, even if it looks like a formula or an error."""
    cell = WriteOnlyCell(sheet, _fitted(NOT_IN_XML.sub(" ", text)))
    cell.data_type = "s"
    return cell


def _fitted(text: str) -> str:
    """The text, or as much of it as a cell holds, with a note at both ends that it was cut."""
    if len(units := text.encode("utf-16-le")) <= 2 * _LONGEST_CELL:
        return text
    note = f"… [cut from {len(text):,} characters; the CSV has them all]"
    kept = units[: 2 * (_LONGEST_CELL - len(_CUT + note))].decode("utf-16-le", "ignore")
    return _CUT + kept + note
