"""When EXISTS, which is defined row by row, can be worked out as a join."""

from collections.abc import Set

from graphsvc.sparql.algebra import (
    Exists,
    Extend,
    Filter,
    Join,
    LeftJoin,
    Minus,
    Pattern,
    Triple,
    Union,
    Untranslatable,
    Values,
    Walk,
    certain,
    mentioned,
    nodes,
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
        case Minus(left, right):
            return (
                is_independent(left, outer)
                and mentioned(right).isdisjoint(outer)
                and outer.isdisjoint(mentioned(left))
            )
    return mentioned(pattern).isdisjoint(outer)


def refuse_leaks(pattern: Pattern, beside: Set[str]) -> None:
    """Oxigraph's plan decides whether an EXISTS sees the variables `beside` its group."""
    for node in nodes(pattern):
        match node:
            case Filter(inner, expressions) | Extend(inner, _, expressions):
                scope = inner
            case LeftJoin(left, right, expressions):
                scope = Join((left, right))
            case _:
                continue
        for exists in (one for one in nodes(expressions) if isinstance(one, Exists)):
            if not mentioned(exists) & beside <= certain(scope):
                raise Untranslatable("an EXISTS that names a variable from outside its group")
