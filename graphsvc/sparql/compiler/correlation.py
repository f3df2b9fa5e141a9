"""Finds patterns where a join may differ from Oxigraph, which passes each row on to the next."""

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
        case Minus(left, right):  # the outer variables would count as shared by its two sides
            is_linked = not certain(left).isdisjoint(certain(right))
            used = mentioned(right) & outer
            is_within = is_independent(left, outer) and is_independent(right, outer)
            return is_linked and is_within and used <= certain(left)
    return mentioned(pattern).isdisjoint(outer)


def refuse_leaks(pattern: Pattern, beside: Set[str]) -> None:
    """Refuse an EXISTS that uses variables `beside` its group: Oxigraph's plan may hide them."""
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


def refuse_bound_negated_paths(query: Pattern) -> None:
    """Refuse a path like `!:p` if both ends may be bound: Oxigraph then counts each pair once."""
    binders = [node for node in nodes(query) if isinstance(node, Triple | Walk | Values | Extend)]
    for walk in (one for one in binders if isinstance(one, Walk) and one.path.operator == "!"):
        others = (one for one in binders if one is not walk)
        bound = set().union(
            *({one.variable} if isinstance(one, Extend) else mentioned(one) for one in others)
        )
        if walk.subject == walk.object or mentioned(walk) <= bound:
            raise Untranslatable("a negated path between two known nodes")
