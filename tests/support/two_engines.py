"""A graph of any triples in both stores, and a comparison of their answers."""

from collections import Counter
from dataclasses import replace

from pyoxigraph import (
    CanonicalizationAlgorithm,
    Dataset,
    QueryBoolean,
    QueryTriples,
    Store,
    parse,
    parse_query_results,
)

from graphsvc.model.formats import GRAPH_FORMATS, JSON, N_TRIPLES
from graphsvc.query.sparql.algebra import HIDDEN, Call, Extend
from graphsvc.query.sparql.answering import Engines, answer
from graphsvc.query.sparql.compiler.failures import CompilerFault, Untranslatable
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer
from graphsvc.query.sparql.stores import Stores
from graphsvc.store.tables.reading import Tables
from graphsvc.store.tables.terms import XSD
from graphsvc.store.tables.writing import TablesDraft

BASE = "http://example.org/"
PREFIXES = {"": BASE, "xsd": XSD}
NO_LIMIT = 10**9


def in_both_stores(quads, folder, base=BASE):
    store, draft = Store(), TablesDraft(folder, None, base)
    store.extend(quads)
    draft.replace([], quads)
    draft.finish()
    return Stores(store, Tables(folder, 100_000_000, folder / "spilled"), base, PREFIXES)


def engines(stores, text):
    return Engines(stores, stores.parse(text), Request(text), NO_LIMIT)


def as_for_a_user(stores, text):
    return answer(stores, Request(text), NO_LIMIT)


def evaluated(stores, text):
    return engines(stores, text).evaluated()


def compiled(stores, text):
    """The answer of the compiled path, even for a look-up. Raises Untranslatable."""
    try:
        return engines(stores, text).compiled()
    except CompilerFault as fault:
        raise AssertionError(f"a fault in the compiler, on {text}") from fault


def partly_compiled(stores, text):
    """The answer of a query that has one more column, which no SQL can give."""
    query = stores.parse(text)
    inner = Extend(query.select.inner, f"{HIDDEN} unused", Call("UUID", ()))
    query = replace(query, select=replace(query.select, inner=inner))
    return Engines(stores, query, Request(text), NO_LIMIT).partly_compiled(Untranslatable())


def of_oxigraph(stores, text):
    """The answer of Oxigraph's own engine, for queries on which it keeps to the standard."""
    found = stores.store.query(text, base_iri=stores.base_url, prefixes=stores.prefixes)
    if isinstance(found, QueryTriples):
        return Answer(N_TRIPLES, found.serialize(format=N_TRIPLES.rdf))
    return Answer(JSON, found.serialize(format=JSON.results))


def content(answer):
    """A graph, a truth, or the variables and the rows, with every term as it was written."""
    if answer.format in GRAPH_FORMATS:
        graph = Dataset(parse(answer.body, answer.format.rdf))
        graph.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
        return [], sorted(map(str, graph))
    solutions = parse_query_results(answer.body, answer.format.results)
    if isinstance(solutions, QueryBoolean):
        return [], [bool(solutions)]
    return solutions.variables, [tuple(map(str, solution)) for solution in solutions]


def as_bag(answer):
    variables, rows = content(answer)
    return variables, Counter(rows)
