"""Functions that ask a text index about a node. Each becomes a join with the index's hits."""

from collections.abc import Sequence, Set
from dataclasses import replace

from pyoxigraph import Literal

from graphsvc.query.sparql.algebra import HIDDEN, Call, Expression
from graphsvc.query.sparql.compiler.comparisons import same_term
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.joins import with_texts_for
from graphsvc.query.sparql.compiler.relations import Relation, Scope, projected
from graphsvc.query.sparql.compiler.sql import when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import boolean, computed, stored
from graphsvc.query.sparql.text_index import TextIndex
from graphsvc.store.tables.terms import IRI_TAG, TAG_BITS, Kind, classify

_SCORE = f"{HIDDEN} score"


class Searches:
    def __init__(self, statement: Statement, index: TextIndex | None) -> None:
        self._statement, self._index = statement, index
        self._names = [str(index.matches), str(index.score)] if index else []
        self._subqueries: dict[str, tuple[str, int]] = {}

    def has(self, call: Call) -> bool:
        return call.name in self._names

    def hits(
        self, condition: Expression, sure: Set[str], beside: Sequence[Relation]
    ) -> Relation | None:
        """The hits to join with, if the condition is just a text match on a variable in `sure`."""
        match condition:
            case Call(name, (str() as variable, words)) if (
                name in self._names[:1] and variable in sure
            ):
                if (text := _text(words, beside)) is not None:
                    return projected(self._hits(variable, text), [variable])
        return None

    def joined(self, relation: Relation, call: Call, name: str) -> Relation:
        """The relation with the call's value in the variable `name`."""
        match call.arguments:
            case (str() as variable, words) if (text := _text(words, [relation])) is not None:
                node = relation.value(variable)
            case _:
                raise Untranslatable("a text search that is not for constant words in a variable")
        # Only a match may join, and an unbound variable would join with every hit.
        hits = self._hits(name, text)
        matched = same_term(self._statement, node, hits.values[name])
        relation, hits = with_texts_for(relation, hits, matched)
        both = replace(relation, sql=f"({relation.sql} LEFT JOIN {hits.sql} ON {matched})")
        [score] = hits.values[_SCORE].columns
        if call.name == self._names[0]:
            value = boolean(when(node.present, f"({score} IS NOT NULL)"))
        else:
            value = computed(Kind.DOUBLE, when(node.present, f"coalesce({score}, 0)"))
        return Scope(self._statement, both).binding({name: value})

    def _hits(self, variable: str, words: str) -> Relation:
        statement = self._statement
        if words not in self._subqueries:
            assert self._index is not None
            scores = self._index.scores(words)
            ranks = statement.tables.ranks(scores)
            ids = statement.unnested(
                [r << TAG_BITS | IRI_TAG.number for r in ranks.values()], "BIGINT"
            )
            values = statement.unnested([scores[iri] for iri in ranks], "DOUBLE")
            self._subqueries[words] = (
                statement.subquery(f"SELECT {ids} AS id, {values} AS score"),
                len(ranks),
            )
        (table, rows), id, score = self._subqueries[words], statement.column(), statement.column()
        bound = {
            variable: stored(statement, id, [IRI_TAG], True),
            _SCORE: computed(Kind.DOUBLE, score),
        }
        return Relation(f"(SELECT id AS {id}, score AS {score} FROM {table})", bound, rows)


def _text(words: Expression, relations: Sequence[Relation]) -> str | None:
    """The text of a string constant, or of a variable that VALUES binds to a single string."""
    terms = [r.value(words).constant for r in relations] if isinstance(words, str) else [words]
    strings = (t for t in terms if isinstance(t, Literal) and classify(t)[0] is Kind.STRING)
    return next((string.value for string in strings), None)
