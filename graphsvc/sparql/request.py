"""A query, and the form in which its answer is wanted."""

from collections.abc import Sequence
from typing import NamedTuple

from graphsvc.rdf.formats import JSON, N_TRIPLES, Format


class Request(NamedTuple):
    query: str
    results: Format = JSON  # for SELECT and ASK
    graph: Format = N_TRIPLES  # for CONSTRUCT and DESCRIBE
    default_graphs: Sequence[str] = ()
    named_graphs: Sequence[str] = ()
