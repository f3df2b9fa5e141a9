"""Runs a plan on DuckDB, and turns its rows back into terms."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import repeat
from json.encoder import encode_basestring
from typing import Any

from graphsvc.query.sparql.compiler.plan import Plan
from graphsvc.query.sparql.compiler.values import SQL_TYPES, Value
from graphsvc.query.sparql.functions.numbers import PLACES, Single, numeral
from graphsvc.store.tables.reading import Tables
from graphsvc.store.tables.terms import DATATYPES, Kind, ending


def solution_lines(plan: Plan, tables: Tables) -> Iterator[str]:
    """Each solution as a line of TSV. Rows are fetched lazily, so reading on may raise."""
    for rows in tables.rows(plan.sql, plan.parameters):
        yield from _lines(plan, tables, rows)


def _lines(plan: Plan, tables: Tables, rows: Sequence[Any]) -> Iterator[str]:
    columns = dict(zip(plan.columns, zip(*rows, strict=True), strict=False))
    ids = set().union(*(columns[value.id] for value in plan.values.values() if value.id))
    terms: dict[Any, str] = tables.spellings(ids - {None})
    terms[None] = ""
    cells = [
        map(terms.__getitem__, columns[value.id])
        if value.id
        else _computed_terms(value, columns, len(rows))
        for value in plan.values.values()
    ]
    return map("\t".join, zip(*cells, strict=True)) if cells else repeat("", len(rows))


def _computed_terms(value: Value, columns: Mapping[str, Sequence[Any]], rows: int) -> list[str]:
    terms = [""] * rows
    for kind, part in value.parts.items():
        labelled = zip(columns[part.sql], columns[part.label], strict=True)
        for row, (cell, label) in enumerate(labelled):
            if cell is not None:
                terms[row] = _term(kind, cell, label)
    return terms


def _term(kind: Kind, cell: Any, label: str) -> str:
    if label and kind in SQL_TYPES:
        return label
    match kind:
        case Kind.INTEGER:
            return str(cell)
        case Kind.IRI:
            return f"<{cell}>"
        case Kind.BLANK:
            return f"_:{cell}"
        case Kind.BOOLEAN:
            cell = str(cell).lower()
        case Kind.DECIMAL:
            cell = numeral(Fraction(cell, 10**PLACES))
        case Kind.FLOAT | Kind.DOUBLE:
            cell = numeral(Single(cell) if kind is Kind.FLOAT else cell)
    return encode_basestring(cell) + ending(kind, DATATYPES.get(kind, label))
