"""A text index as two SPARQL functions: whether a node matches some words, and how well."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pyoxigraph import NamedNode

from graphsvc.query.sparql.functions.numbers import as_term
from graphsvc.query.sparql.functions.terms import Term, boolean, string


class TextIndex(NamedTuple):
    matches: NamedNode
    score: NamedNode
    scores: Callable[[str], Mapping[str, float]]  # given words, returns each hit's score by its IRI

    def functions(self) -> dict[str, Callable[..., Term]]:
        """The two for the evaluator, which calls them once per row."""

        def score(node: Term, words: Term) -> float | None:
            hits = self.scores(string(words).value)
            return hits.get(node.value) if isinstance(node, NamedNode) else None

        return {
            str(self.matches): lambda *terms: boolean(score(*terms) is not None),
            str(self.score): lambda *terms: as_term(float(score(*terms) or 0)),
        }
