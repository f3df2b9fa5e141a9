"""Lets a join start from what its filters allow."""

from collections.abc import Iterable, Sequence, Set
from contextlib import suppress

from pyoxigraph import Literal, NamedNode

from graphsvc.query.sparql.algebra import (
    Call,
    Constant,
    Expression,
    Filter,
    Pattern,
    Triple,
    Values,
    Walk,
    mentioned,
    pushable,
)
from graphsvc.query.sparql.evaluator.expressions import is_simple
from graphsvc.query.sparql.evaluator.graph import LOOK_UP_BUDGET
from graphsvc.store.tables.summary import Summary
from graphsvc.store.tables.terms import Kind, Tag


def with_filters_inside(
    operands: Sequence[Pattern],
    conditions: Sequence[Expression],
    bound: Set[str],
    summary: Summary | None,
) -> tuple[list[Pattern], Sequence[Expression]]:
    """The operands of a join, and the conditions that are still to be tested on its rows.

    A condition that allows a variable only some terms adds a VALUES of those. One that is about a
    single group moves into that group.
    """
    triples = [operand for operand in operands if isinstance(operand, Triple)]
    anchors = filter(None, (_anchor(condition, triples, summary) for condition in conditions))
    found: list[Pattern] = [values for values in anchors if values.variables[0] not in bound]
    for operand in operands:
        if conditions and not isinstance(operand, Triple | Walk | Values):
            own, conditions = pushable(conditions, operand, mentioned(conditions))
            operand = Filter(operand, tuple(own)) if own else operand
        found.append(operand)
    return found, conditions


def _anchor(
    condition: Expression, triples: Sequence[Triple], summary: Summary | None
) -> Values | None:
    """The only terms that a variable of the triples can have, by `?x = "a"` or `STR(?x) = "a"`."""
    match condition:
        case Call("=" | "SAMETERM", (NamedNode() | Literal() as constant, sought)):
            choices: Sequence[Expression] = [constant]
        case Call("=" | "SAMETERM" | "IN", (sought, *choices)):
            pass
        case _:
            return None
    terms = [one for one in choices if isinstance(one, Constant) and is_simple(one)]
    if len(terms) < len(choices) or len(terms) > LOOK_UP_BUDGET:
        return None
    for triple in triples:
        for slot in triple.subject, triple.object:
            if not isinstance(slot, str):
                continue
            if sought == slot:
                return _values(slot, terms)
            if sought == Call("STR", (slot,)) and (tags := _tags(triple, slot, summary)):
                return _values(slot, (term for t in terms for term in _with_text(t.value, tags)))
    return None


def _values(variable: str, terms: Iterable[Constant]) -> Values:
    return Values((variable,), tuple((term,) for term in dict.fromkeys(terms)))


def _tags(triple: Triple, variable: str, summary: Summary | None) -> list[Tag]:
    """The kinds of term that the variable may have. Empty if they are not known."""
    if summary is None or not isinstance(triple.predicate, NamedNode):
        return []
    if not (figures := summary.predicates.get(triple.predicate.value)):
        return []
    numbers = figures.subject_tags if variable == triple.subject else figures.object_tags
    return [summary.tags[number] for number in numbers]


def _with_text(text: str, tags: Iterable[Tag]) -> Iterable[Constant]:
    for tag in tags:
        if tag.kind is Kind.STRING:
            yield Literal(text, language=tag.label or None)
        elif tag.kind is Kind.IRI:
            with suppress(ValueError):
                yield NamedNode(text)
        elif tag.kind is not Kind.BLANK:
            yield Literal(text, datatype=NamedNode(tag.datatype))
