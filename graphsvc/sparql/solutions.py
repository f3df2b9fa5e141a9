"""Writes a query's solutions as its answer, whichever engine found them.

Both engines hand over their solutions as lines of SPARQL's TSV format, which Oxigraph reads and
writes again in the format that was asked for.
"""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import IO, Any, TypeAlias, cast

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, QueryResultsFormat, QuerySolutions, parse_query_results

from graphsvc.errors import QueryError
from graphsvc.sparql.algebra import HIDDEN, Query, Slot, Triple, mentioned
from graphsvc.sparql.evaluator.expressions import Row
from graphsvc.sparql.functions.numbers import as_term
from graphsvc.sparql.functions.terms import Term, triple_term, written
from graphsvc.sparql.request import Request
from graphsvc.sparql.results import Answer
from graphsvc.sparql.stores import Stores
from graphsvc.workers.limits import Capped

Lines: TypeAlias = Iterator[str]
_LINES_AT_A_TIME = 200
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
            rows = as_rows(variables, lines)
            triples = _built(query, rows) if query.template else _described(query, rows, stores)
            pyoxigraph.serialize(triples, out, request.graph.rdf, prefixes=dict(stores.prefixes))
    except SyntaxError as error:
        if "buffer" not in str(error):
            raise
        raise QueryError("limit", "A single row of the result is larger than 16 MB.") from None
    format = request.results if query.form in ("ASK", "SELECT") else request.graph
    return Answer(format, out.getvalue(), is_empty=is_empty)


def _parsed(variables: Sequence[str], lines: Lines) -> QuerySolutions:
    header = "\t".join(f"?{name}" for name in variables)
    stream = cast(IO[bytes], _Stream(chain([header], lines)))
    solutions = parse_query_results(stream, QueryResultsFormat.TSV)
    assert isinstance(solutions, QuerySolutions)
    return solutions


class _Stream(io.RawIOBase):
    def __init__(self, lines: Lines) -> None:
        self._lines, self._block = lines, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if not (found := self._block.read(size)):
            block = list(islice(self._lines, _LINES_AT_A_TIME))
            self._block = io.BytesIO("\n".join([*block, ""]).encode())
            found = self._block.read(size)
        return found


def _built(query: Query, rows: Iterable[Row]) -> Iterator[pyoxigraph.Triple]:
    """The distinct triples of a CONSTRUCT, except any with an unbound or misplaced term."""
    variables = mentioned([query.template, query.triple_terms])
    blanks, seen = [name for name in variables if name.startswith(HIDDEN)], set()
    for row in rows:
        terms: dict[str, Any] = row | {name: BlankNode() for name in blanks}
        for name, pattern in query.triple_terms:
            terms[name] = _filled(pattern, terms)
        for pattern in query.template:
            if (triple := _filled(pattern, terms)) is not None and triple not in seen:
                seen.add(triple)
                yield triple


def _filled(pattern: Triple, terms: Mapping[str, Term]) -> pyoxigraph.Triple | None:
    slots: tuple[Slot, ...] = pattern.subject, pattern.predicate, pattern.object
    return triple_term(*[terms.get(slot) if isinstance(slot, str) else slot for slot in slots])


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
