"""Runs a plan, and turns its rows back into terms, in a form that Oxigraph's writers take."""

import io
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, repeat
from json.encoder import encode_basestring
from typing import IO, Any, cast

from pyoxigraph import (
    BlankNode,
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    Triple,
    parse_query_results,
)

from graphsvc.sparql import algebra
from graphsvc.sparql.algebra import HIDDEN, Query
from graphsvc.sparql.compiler.plan import Plan
from graphsvc.sparql.compiler.values import DECIMAL_DIGITS, Value
from graphsvc.tables.reading import Tables
from graphsvc.tables.terms import (
    DATATYPES,
    Kind,
    canonical,
    ending,
)

Outcome = QuerySolutions | QueryBoolean | Iterator[Triple]
_LINES_AT_A_TIME = 200


def run_plan(query: Query, plan: Plan, tables: Tables) -> Outcome:
    """Run the plan. Rows are fetched lazily, so reading the outcome may raise DuckDB's errors."""
    if query.form == "ASK":
        found = list(tables.rows(plan.sql, plan.parameters))
        return parse_query_results("true" if found else "false", QueryResultsFormat.TSV)
    stream = cast(IO[bytes], _Stream(_tsv(plan, tables)))
    solutions = parse_query_results(stream, QueryResultsFormat.TSV)
    assert isinstance(solutions, QuerySolutions)
    return solutions if query.form == "SELECT" else _triples(query.template, solutions)


class _Stream(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._block = blocks, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (found := self._block.read(size)):
            self._block = io.BytesIO(next(self._blocks, b""))
            found = self._block.read(size)
        return found


def _tsv(plan: Plan, tables: Tables) -> Iterator[bytes]:
    yield ("\t".join(f"?{name}" for name in plan.values) + "\n").encode()
    for rows in tables.rows(plan.sql, plan.parameters):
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
        lines = map("\t".join, zip(*cells, strict=True)) if cells else repeat("", len(rows))
        while block := list(islice(lines, _LINES_AT_A_TIME)):
            yield ("\n".join(block) + "\n").encode()


def _computed_terms(value: Value, columns: Mapping[str, Sequence[Any]], rows: int) -> list[str]:
    terms = [""] * rows
    for kind, part in value.parts.items():
        for row, (cell, label) in enumerate(
            zip(columns[part.sql], columns[part.label], strict=True)
        ):
            if cell is not None:
                terms[row] = (
                    str(cell)
                    if kind is Kind.INTEGER
                    else _term(kind, _text(kind, cell), DATATYPES.get(kind, label))
                )
    return terms


def _text(kind: Kind, cell: Any) -> str:
    if kind is Kind.DECIMAL:
        whole, fraction = divmod(abs(cell), 10**DECIMAL_DIGITS)
        return f"{'-' * (cell < 0)}{whole}.{fraction:0{DECIMAL_DIGITS}}".rstrip("0").rstrip(".")
    if kind in (Kind.FLOAT, Kind.DOUBLE):
        return canonical([Literal(repr(cell), datatype=NamedNode(DATATYPES[kind]))])[0].value
    return str(cell).lower() if kind is Kind.BOOLEAN else str(cell)


def _term(kind: Kind, text: str, label: str) -> str:
    if kind in (Kind.IRI, Kind.BLANK):
        return f"<{text}>" if kind is Kind.IRI else f"_:{text}"
    return encode_basestring(text) + ending(kind, label)


def _triples(template: Sequence[algebra.Triple], solutions: QuerySolutions) -> Iterator[Triple]:
    """The distinct triples of a CONSTRUCT, except any with an unbound or misplaced term."""
    patterns = [(one.subject, one.predicate, one.object) for one in template]
    slots = {slot for pattern in patterns for slot in pattern}
    blanks = [slot for slot in slots if isinstance(slot, str) and slot.startswith(HIDDEN)]
    terms: dict[algebra.Slot, Any] = {slot: slot for slot in slots if not isinstance(slot, str)}
    names, seen = [variable.value for variable in solutions.variables], set()
    for solution in solutions:
        terms.update(zip(names, solution, strict=True))
        terms.update((blank, BlankNode()) for blank in blanks)
        for s, p, o in patterns:
            subject, predicate, object = terms[s], terms[p], terms[o]
            if not isinstance(subject, NamedNode | BlankNode) or object is None:
                continue
            if (
                isinstance(predicate, NamedNode)
                and (triple := Triple(subject, predicate, object)) not in seen
            ):
                seen.add(triple)
                yield triple
