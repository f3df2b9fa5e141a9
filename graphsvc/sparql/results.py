"""A query's answer: as the bytes that were written, and as Python values."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from pyoxigraph import Literal, NamedNode, QueryBoolean, parse, parse_query_results

from graphsvc.rdf.formats import GRAPH_FORMATS, Format
from graphsvc.rdf.prefixes import RDF_PREFIXES

Value: TypeAlias = str | int | float | bool | None


@dataclass(frozen=True)
class Result:
    """Numbers and booleans are Python's own, unbound is None, and the rest are strings.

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

    def to_csv(self) -> bytes:
        """For spreadsheets: text that would be run as a formula gets a leading apostrophe."""
        out = io.StringIO()
        csv.writer(out).writerows(
            [self.columns, *(map(_safe_cell, row.values()) for row in self.rows)]
        )
        return out.getvalue().encode()

    def __iter__(self) -> Iterator[dict[str, Value]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __bool__(self) -> bool:
        return bool(self.rows) and self.rows != [{"boolean": False}]


class Answer(NamedTuple):
    format: Format
    body: bytes
    engine: str = ""  # that ran the query
    reason: str = ""  # why that one
    sql: str = ""

    def explanation(self) -> str:
        return f"engine: {self.engine}\nreason: {self.reason}" + f"\nsql: {self.sql}" * bool(
            self.sql
        )

    def as_result(self) -> Result:
        if self.format in GRAPH_FORMATS:
            columns = ["subject", "predicate", "object"]
            rows = [list(quad.triple) for quad in parse(self.body, self.format.rdf)]
        else:
            solutions = parse_query_results(self.body, self.format.results)
            if isinstance(solutions, QueryBoolean):
                return Result(["boolean"], [{"boolean": bool(solutions)}])
            columns = [variable.value for variable in solutions.variables]
            rows = [list(solution) for solution in solutions]
        return Result.of(columns, (map(_value, row) for row in rows))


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
