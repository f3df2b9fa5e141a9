"""A text index as two SPARQL functions: whether a node matches some words, and how well."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.errors import QueryError
from graphsvc.sparql.algebra import Call, Query, nodes
from graphsvc.tables.terms import Kind, Term, classify


class TextIndex(NamedTuple):
    matches: NamedNode
    score: NamedNode
    scores: Callable[[str], Mapping[str, float]]  # given words, returns each hit's score by its IRI

    def check(self, query: Query) -> None:
        """Raise if either function is called wrongly, which would otherwise look like no hits."""
        names = str(self.matches), str(self.score)
        for call in (n for n in nodes(query) if isinstance(n, Call) and n.name in names):
            if len(call.arguments) != 2 or isinstance(call.arguments[0], Literal):
                usage = f'{call.name} takes a node and a string, as in (?item, "some words")'
                raise QueryError("syntax", f"The query is not valid: {usage}.")

    def functions(self) -> dict[NamedNode, Callable[..., Literal | None]]:
        """The two as custom functions for Oxigraph, which calls them once per row."""

        def score(*arguments: Term) -> float | None:
            match arguments:
                case node, Literal() as words if classify(words)[0] is Kind.STRING:
                    hits = self.scores(words.value)
                    return hits.get(node.value, -1.0) if isinstance(node, NamedNode) else -1.0
            return None

        return {
            self.matches: lambda *terms: None if (s := score(*terms)) is None else Literal(s >= 0),
            self.score: lambda *terms: (
                None if (s := score(*terms)) is None else Literal(max(s, 0.0))
            ),
        }
