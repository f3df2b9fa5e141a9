"""A query, and the form in which its answer is wanted."""

from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.model.formats import JSON, N_TRIPLES, Format
from graphsvc.query.sparql.algebra import Query


class Request(NamedTuple):
    query: str
    results: Format = JSON  # for SELECT and ASK
    graph: Format = N_TRIPLES  # for CONSTRUCT and DESCRIBE
    default_graphs: Sequence[str] = ()
    named_graphs: Sequence[str] = ()
    is_shipped: bool = False  # one of our named queries, whose terms need not all be in use

    def selects_data(self, query: Query, base_url: str) -> bool:
        """Whether the data is the default graph. The request's dataset overrules the query's."""
        if self.default_graphs or self.named_graphs:
            defaults = self.default_graphs
        elif query.dataset:
            defaults = [clause.graph for clause in query.dataset if not clause.is_named]
        else:
            return True
        return any(base_url in (iri, f"{iri}/") for iri in defaults)
