"""Finds variables that are used where they have no value, most often through a misspelling."""

from collections.abc import Iterator

from graphsvc.query.sparql.algebra import (
    Exists,
    Extend,
    Filter,
    Group,
    Lateral,
    Select,
    Triple,
    Values,
    Walk,
    nodes,
    possible,
    read_by,
    visible,
)


def never_bound(parts: list[object]) -> Iterator[str]:
    """The variables that are selected, counted or sorted by, and that nothing gives a value."""
    bound: set[str] = set()
    used: set[str] = set()
    for part in parts:
        match part:
            case Triple() | Walk() | Values():
                bound |= possible(part)
            case Extend(_, variable, expression):
                bound.add(variable)
                used |= read_by(expression)
            case Group(_, keys, aggregates):
                used |= {*keys, *(one.variable for _, one in aggregates if one.variable)}
            case Select(_, variables, order):
                used |= read_by(*variables, *(key for key, _ in order))
    for variable in visible(used - bound):
        yield f"?{variable} never has a value, as no pattern of the query mentions it."


def untestable(parts: list[object]) -> Iterator[str]:
    """A filter on a variable that its group lacks. Inside an EXISTS, that is as it should be."""
    correlated = {id(n) for one in parts if isinstance(one, Exists | Lateral) for n in nodes(one)}
    for part in parts:
        if isinstance(part, Filter) and id(part) not in correlated:
            for variable in sorted(read_by(*part.conditions) - possible(part.inner)):
                yield (
                    f"?{variable} has no value where it is tested. A FILTER sees only the variables"
                    " of its own group, and HAVING sees no name that SELECT gives."
                )
