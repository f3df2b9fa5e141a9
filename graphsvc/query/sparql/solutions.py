"""Writes a query's solutions as its answer, whichever engine found them.

Both engines hand over their solutions as lines of SPARQL's TSV format, which Oxigraph reads and
writes again in the format that was asked for.
"""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import IO, Any, TypeAlias, cast

import pyoxigraph
from pyoxigraph import (
    BlankNode,
    NamedNode,
    QueryResultsFormat,
    QuerySolutions,
    RdfFormat,
    parse,
    parse_query_results,
)

from graphsvc.query.sparql.algebra import HIDDEN, Query, Slot, Triple
from graphsvc.query.sparql.evaluator.expressions import Row
from graphsvc.query.sparql.functions.numbers import as_term
from graphsvc.query.sparql.functions.terms import Term, written
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer
from graphsvc.query.sparql.stores import Stores
from graphsvc.system.errors import QueryError
from graphsvc.system.workers.limits import Capped

Lines: TypeAlias = Iterator[str]
_LINES_AT_A_TIME = 200
_NODE, _IRI = re.compile("<[^<]|_:"), re.compile("<[^<]")
_NOTHING = {"", "0", str(as_term(0))}  # what an aggregate of no rows gives


def as_lines(variables: Sequence[str], rows: Iterable[Row]) -> Lines:
    return ("\t".join([written(row[n]) if n in row else "" for n in variables]) for row in rows)


def as_rows(variables: Sequence[str], lines: Lines) -> Iterator[Row]:
    for solution in _parsed([f"v{n}" for n in range(len(variables))], lines):
        yield {n: term for n, term in zip(variables, solution, strict=True) if term is not None}


def answer_from(stores: Stores, query: Query, lines: Lines, request: Request, limit: int) -> Answer:
    """The answer, in at most `limit` bytes."""
    out, first = Capped(limit), list(islice(lines, 1 if query.form == "ASK" else 2))
    lines, variables = chain(first, lines), query.select.variables
    is_empty = not first
    try:
        if query.form == "ASK":
            truth = parse_query_results("true" if first else "false", QueryResultsFormat.TSV)
            truth.serialize(out, request.results.results)
        elif query.form == "SELECT":
            is_empty = not first[1:] and _NOTHING.issuperset("".join(first).split("\t"))
            _parsed(variables, lines).serialize(out, request.results.results)
        else:
            triples: Iterable[Any] = _described(query, as_rows(variables, lines), stores)
            if query.form == "CONSTRUCT":
                triples = parse(_streamed(_built(query, lines)), RdfFormat.TURTLE, lenient=True)
            pyoxigraph.serialize(triples, out, request.graph.rdf, prefixes=dict(stores.prefixes))
    except SyntaxError as error:
        if "buffer" not in str(error):
            raise
        raise QueryError("limit", "A single row of the result is larger than 16 MB.") from None
    format = request.results if query.form in ("ASK", "SELECT") else request.graph
    return Answer(format, out.getvalue(), is_empty=is_empty)


def _parsed(variables: Sequence[str], lines: Lines) -> QuerySolutions:
    header = "\t".join(f"?{name}" for name in variables)
    stream = _streamed(chain([header], lines))
    solutions = parse_query_results(stream, QueryResultsFormat.TSV)
    assert isinstance(solutions, QuerySolutions)
    return solutions


def _streamed(lines: Lines) -> IO[bytes]:
    return cast(IO[bytes], _Stream(lines))


class _Stream(io.RawIOBase):
    def __init__(self, lines: Lines) -> None:
        self._lines, self._block = lines, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (found := self._block.read(size)):
            block = list(islice(self._lines, _LINES_AT_A_TIME))
            self._block = io.BytesIO("\n".join([*block, ""]).encode())
            found = self._block.read(size)
        return found


def _built(query: Query, lines: Lines) -> Lines:
    """A CONSTRUCT's distinct triples in Turtle, except any with a missing or misplaced term."""
    named = [triple for _, triple in query.triple_terms]
    slots = {s for t in (*query.template, *named) for s in (t.subject, t.predicate, t.object)}
    terms: dict[Slot, str] = {slot: str(slot) for slot in slots if not isinstance(slot, str)}
    blanks, seen = [s for s in slots if isinstance(s, str) and s.startswith(HIDDEN)], {""}
    for line in lines:
        terms.update(zip(query.select.variables, line.split("\t"), strict=False))
        terms.update((name, str(BlankNode())) for name in blanks)
        for name, pattern in query.triple_terms:
            terms[name] = (triple := _filled(pattern, terms)) and f"<<( {triple} )>>"
        for pattern in query.template:
            if (triple := _filled(pattern, terms)) not in seen:
                seen.add(triple)
                yield f"{triple} ."


def _filled(pattern: Triple, terms: Mapping[Slot, str]) -> str:
    subject, predicate, object = (
        terms[pattern.subject],
        terms[pattern.predicate],
        terms[pattern.object],
    )
    is_valid = _NODE.match(subject) and _IRI.match(predicate) and object
    return f"{subject} {predicate} {object}" if is_valid else ""


def _described(query: Query, rows: Iterable[Row], stores: Stores) -> Iterator[pyoxigraph.Triple]:
    """The triples of which each node is the subject, and those of the blank nodes in them."""
    named = [slot for slot in query.described if not isinstance(slot, str)]
    seen: set[Term] = set()
    for node in chain(named, (term for row in rows for term in row.values())):
        waiting: list[Term] = [node]
        while waiting:
            if isinstance(subject := waiting.pop(), NamedNode | BlankNode) and subject not in seen:
                seen.add(subject)
                for quad in stores.store.quads_for_pattern(subject, None, None):
                    yield quad.triple
                    if isinstance(quad.object, BlankNode):
                        waiting.append(quad.object)
