"""A query's answer: as the bytes that were written, and as Python values."""

import csv
import io
import json
import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

from pyoxigraph import Literal, NamedNode, QueryBoolean, parse, parse_query_results

from graphsvc.model.formats import CSV, GRAPH_FORMATS, Format
from graphsvc.model.prefixes import RDF_PREFIXES

Value: TypeAlias = str | int | float | bool | None

NOTICE_HEADER = "Query-Notice"
_PREVIEW = Format("preview", "preview", ("application/json",))
_PREVIEW_ROWS = 1000
_PREVIEW_CELL, _PREVIEW_SIZE = 10_000, 2_000_000  # characters


@dataclass(frozen=True)
class Result:
    """Rows in which numbers and booleans are Python's own, unbound is None, and the rest is text.

    A graph has the columns subject, predicate and object. ASK has one row, with `boolean`.
    """

    columns: list[str]
    rows: list[dict[str, Value]]

    @classmethod
    def of(cls, columns: list[str], rows: Iterable[Iterable[Value]]) -> "Result":
        return cls(columns, [dict(zip(columns, row, strict=True)) for row in rows])

    def head(self, count: int, without: str = "") -> "Result":
        columns = [column for column in self.columns if column != without]
        return Result.of(columns, (map(row.get, columns) for row in self.rows[:count]))

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame`. pandas itself is not installed with graphsvc."""
        import pandas

        return pandas.DataFrame(self.rows, columns=self.columns)

    def to_csv(self, for_excel: bool = False) -> bytes:
        """CSV in which text that would be run as a formula gets a leading apostrophe.

        `for_excel` puts a byte order mark first, without which Excel garbles accents.
        """
        table = _as_csv(self.columns, (row.values() for row in self.rows))
        return BOM_UTF8 + table if for_excel else table

    def __iter__(self) -> Iterator[dict[str, Value]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        return bool(self.rows) and self.rows != [{"boolean": False}]


class Answer(NamedTuple):
    format: Format
    body: bytes
    engine: str = ""  # the engine that ran the query
    reason: str = ""  # why that engine was chosen
    sql: str = ""
    rows: int = 0  # the total number of rows, if the body is only a `preview`
    is_empty: bool = False  # whether it has no row, or one row of nothing but zeros
    notices: tuple[str, ...] = ()  # on why the query may not give what was meant

    def explanation(self) -> str:
        return f"engine: {self.engine}\nreason: {self.reason}" + (
            f"\nsql: {self.sql}" if self.sql else ""
        )

    def as_result(self) -> Result:
        return Result.of(*self._table())

    def without_formulas(self) -> "Answer":
        """The same rows as CSV in which no text can be taken for a formula."""
        return self._replace(format=CSV, body=_as_csv(*self._table()))

    def for_spreadsheet(self) -> "Answer":
        """That CSV with a byte order mark."""
        return self._replace(format=CSV, body=BOM_UTF8 + self.without_formulas().body)

    def preview(self) -> "Answer":
        """The first rows, as many as a web page can show, with very long texts cut short."""
        columns, rows = self._table()
        shown, characters = [], 0
        for row in islice(rows, _PREVIEW_ROWS):
            shown.append([_shortened(value) for value in row])
            if (characters := characters + sum(map(len, map(as_text, shown[-1])))) > _PREVIEW_SIZE:
                break
        body, total = json.dumps([columns, shown]).encode(), len(shown) + sum(1 for _ in rows)
        return self._replace(format=_PREVIEW, body=body, rows=total)

    def _table(self) -> tuple[list[str], Iterator[Iterable[Value]]]:
        """The column names, and an iterator over the rows."""
        if self.format == _PREVIEW:
            columns, rows = json.loads(self.body)
            return columns, iter(rows)
        if self.format in GRAPH_FORMATS:
            triples = (map(_value, quad.triple) for quad in parse(self.body, self.format.rdf))
            return ["subject", "predicate", "object"], triples
        solutions = parse_query_results(self.body, self.format.results)
        if isinstance(solutions, QueryBoolean):
            return ["boolean"], iter([[bool(solutions)]])
        columns = [variable.value for variable in solutions.variables]
        return columns, (map(_value, solution) for solution in solutions)


Reshape = Callable[[Answer], Answer]


def _shortened(value: Value) -> Value:
    is_long = isinstance(value, str) and len(value) > _PREVIEW_CELL
    return f"{str(value)[:_PREVIEW_CELL]}…" if is_long else value


def _as_csv(columns: list[str], rows: Iterable[Iterable[Value]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(chain([columns], (map(_safe_cell, row) for row in rows)))
    return out.getvalue().encode()


def as_text(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else "" if value is None else str(value)


def _safe_cell(value: Value) -> str:
    is_formula = isinstance(value, str) and re.match(r"\s*[=+@-]|[\t\r]", value)
    return f"'{value}" if is_formula else as_text(value)


def _value(term: object) -> Value:
    if isinstance(term, Literal):
        try:
            match term.datatype.value.removeprefix(RDF_PREFIXES["xsd"]):
                case "integer" | "int" | "long":
                    return int(term.value)
                case "decimal" | "double" | "float":
                    return float(term.value)
                case "boolean":
                    return term.value in ("true", "1")
        except ValueError:
            pass
    if isinstance(term, Literal | NamedNode):
        return term.value
    return None if term is None else str(term)
