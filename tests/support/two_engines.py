"""A graph of any triples in both stores, and a comparison of their answers."""

import re
from collections import Counter

from pyoxigraph import (
    CanonicalizationAlgorithm,
    Dataset,
    QueryBoolean,
    Store,
    parse,
    parse_query_results,
)

from graphsvc.rdf.formats import GRAPH_FORMATS
from graphsvc.sparql.algebra import Untranslatable
from graphsvc.sparql.parsing import parse_query
from graphsvc.sparql.request import Request
from graphsvc.sparql.stores import Stores
from graphsvc.tables.reading import Tables
from graphsvc.tables.terms import XSD
from graphsvc.tables.writing import TablesDraft

BASE = "http://example.org/"
PREFIXES = {"": BASE, "xsd": XSD}
NO_LIMIT = 10**9


def in_both_stores(quads, folder, base=BASE):
    store, draft = Store(), TablesDraft(folder, None, base, {})
    store.extend(quads)
    draft.replace([], quads)
    draft.finish()
    return Stores(store, Tables(folder, 100_000_000, folder / "spilled"), base, PREFIXES)


def compiled(stores, text):
    """The answer of the compiled path, even for a look-up. Raises Untranslatable."""
    query, base = parse_query(text, stores.base_url, stores.prefixes)
    try:
        return stores.from_tables(Request(text), query, base, NO_LIMIT)
    except Untranslatable as error:
        is_of_a_value = re.search("declined|Out of Range|Conversion", str(error.__cause__)[:60])
        assert is_of_a_value or not error.__cause__, "the SQL is wrong"
        raise


def of_oxigraph(stores, text):
    return stores.from_store(Request(text), NO_LIMIT)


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
