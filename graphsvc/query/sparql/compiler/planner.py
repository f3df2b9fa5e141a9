"""Orders a group's joins and filters greedily: next is the step that leaves the fewest rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations

from graphsvc.query.sparql.algebra import (
    Call,
    Exists,
    Expression,
    Slot,
    Walk,
    calls,
    mentioned,
    nodes,
)
from graphsvc.query.sparql.compiler.joins import common, join, size_of_join
from graphsvc.query.sparql.compiler.paths import walk
from graphsvc.query.sparql.compiler.relations import Relation, unit, with_texts
from graphsvc.query.sparql.compiler.statement import Statement

_SEARCHES = "CONTAINS", "REGEX", "STRSTARTS", "STRENDS"
Sifter = Callable[[Relation, Expression], Relation]


class Planner:
    def __init__(
        self,
        statement: Statement,
        relations: Sequence[Relation],
        conditions: Sequence[Expression],
        sift: Sifter,
    ) -> None:
        self._statement, self._sift = statement, sift
        self._relations = list(relations)
        self._conditions = [(condition, mentioned(condition)) for condition in conditions]
        self._walks: list[Walk] = []

    def plan(self, walks: Sequence[Walk], known: Mapping[str, Relation]) -> Relation:
        """Join and filter everything. Property paths wait until joins have narrowed their start."""
        self._walks = list(walks)
        while self._walks:
            self._join_connected()
            known = narrowest(known, *self._relations)
            self._walks.sort(
                key=lambda one: min(_choices(end, known) for end in (one.subject, one.object))
            )
            self._relations.append(walk(self._statement, self._walks.pop(0), known))
        self._join_connected()
        while self._relations[1:]:
            self._join(*min(combinations(self._relations, 2), key=self._size_of_product))
            self._join_connected()
        relation = self._relations[0] if self._relations else unit(self._statement)
        for condition, _ in self._conditions:
            relation = self._sift(relation, condition)
        return relation

    def _join_connected(self) -> None:
        while steps := list(self._steps()):
            min(steps, key=lambda step: step[0])[1]()

    def _steps(self) -> Iterator[tuple[float, Callable[[], None]]]:
        for relation in self._relations:
            for condition in self._ready(relation):
                yield (
                    relation.rows * share(condition, relation),
                    partial(self._filter, relation, condition),
                )
        for one, other in combinations(self._relations, 2):
            if common(one, other):
                yield size_of_join(one, other), partial(self._join, one, other)
        if self._relations[1:]:  # cross-join a single row (a parameter) if a filter needs it
            for one, other in combinations(self._relations, 2):
                is_single = min(one.rows, other.rows) <= 1 and not common(one, other)
                if is_single and self._awaiting(one, other):
                    yield self._size_of_product((one, other)), partial(self._join, one, other)

    def _ready(self, *relations: Relation) -> list[Expression]:
        """The conditions that nothing outside of these relations can change."""
        others = [r for r in self._relations if all(r is not own for own in relations)]
        elsewhere = mentioned(self._walks).union(*(relation.values for relation in others))
        elsewhere -= {
            name for r in relations for name, value in r.values.items() if value.is_certain
        }
        return [
            condition
            for condition, variables in self._conditions
            if variables.isdisjoint(elsewhere) and not calls(condition, "RAND")
        ]

    def _awaiting(self, one: Relation, other: Relation) -> list[Expression]:
        alone = self._ready(one) + self._ready(other)
        return [condition for condition in self._ready(one, other) if condition not in alone]

    def _size_of_product(self, pair: tuple[Relation, Relation]) -> float:
        rows = size_of_join(*pair)
        for condition in self._awaiting(*pair):
            rows *= min(share(condition, relation) for relation in pair)
        return rows

    def _filter(self, relation: Relation, condition: Expression) -> None:
        self._conditions.remove((condition, mentioned(condition)))
        self._replace([relation], self._sift(relation, condition))

    def _join(self, one: Relation, other: Relation) -> None:
        joined = join(self._statement, one, other)
        if joined.rows > one.rows + other.rows:  # the join adds rows, so read the texts before it
            awaiting = self._awaiting(one, other)
            simple = [c for c in awaiting if not any(isinstance(n, Exists) for n in nodes(c))]
            ids = {id for condition in simple for id in self._sift(joined, condition).texts}
            sides = (with_texts(side, ids & {*side.columns}) for side in (one, other))
            joined = join(self._statement, *sides) if ids - joined.texts else joined
        self._replace([one, other], joined)

    def _replace(self, old: list[Relation], new: Relation) -> None:
        self._relations = [r for r in self._relations if all(r is not one for one in old)] + [new]


def narrowest(known: Mapping[str, Relation], *relations: Relation) -> dict[str, Relation]:
    """For each variable, the relation that allows it the fewest values."""
    found = dict(known)
    for relation in relations:
        for name, value in relation.values.items():
            if (
                value.is_certain
                and value.id
                and _choices(name, {name: relation}) < _choices(name, found)
            ):
                found[name] = relation
    return found


def _choices(slot: Slot, known: Mapping[str, Relation]) -> float:
    if not isinstance(slot, str):
        return 1
    return known[slot].spread(slot) if slot in known else float("inf")


def share(condition: Expression, relation: Relation) -> float:
    """Estimate the fraction of the rows that pass the condition."""
    match condition:
        case Call("=" | "SAMETERM" | "IN", arguments) if not calls(condition, "LANG", "DATATYPE"):
            spread = max(map(relation.spread, mentioned(condition) & {*relation.values}), default=2)
            return min(0.5, (len(arguments) - 1) / spread)
        case Call("||", arguments):
            return min(0.9, sum(share(argument, relation) for argument in arguments))
        case Call(name) if name in _SEARCHES:
            return 0.02
        case Call("!=" | "!"):
            return 0.9
    return 0.5
