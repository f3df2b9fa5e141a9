"""Tells whether an EXISTS, which is evaluated with each row's values, can be a join."""

from collections.abc import Set

from graphsvc.query.sparql.algebra import (
    Extend,
    Filter,
    Join,
    LeftJoin,
    Minus,
    Pattern,
    Triple,
    Union,
    Values,
    Walk,
    certain,
    mentioned,
)


def is_independent(pattern: Pattern, outer: Set[str]) -> bool:
    """Whether binding the `outer` variables first only leaves out solutions that disagree."""
    match pattern:
        case Triple() | Walk() | Values():
            return True
        case Join(operands) | Union(operands):
            return all(is_independent(operand, outer) for operand in operands)
        case Filter(inner, rest):
            return is_independent(inner, outer) and mentioned(rest) & outer <= certain(inner)
        case Extend(inner, variable, expression):
            used = mentioned(expression) & outer
            return is_independent(inner, outer) and variable not in outer and used <= certain(inner)
        case LeftJoin(left, right, conditions):
            used = mentioned((right, conditions)) & outer
            return (
                is_independent(left, outer)
                and is_independent(right, outer)
                and used <= certain(left)
            )
        case Minus(left, right):  # the outer variables would count as shared by its two sides
            is_linked = not certain(left).isdisjoint(certain(right))
            used = mentioned(right) & outer
            is_within = is_independent(left, outer) and is_independent(right, outer)
            return is_linked and is_within and used <= certain(left)
    return mentioned(pattern).isdisjoint(outer)
