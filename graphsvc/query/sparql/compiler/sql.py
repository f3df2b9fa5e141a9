"""Builds SQL expressions, simplifying away the parts that are constant true, false or null.

NULL stands for an unbound variable and for an error alike, so SQL's logic is SPARQL's.
"""

from collections.abc import Iterable

from graphsvc.query.sparql.compiler.failures import DECLINED

TRUE, FALSE, NULL = "true", "false", "NULL"


def all_of(conditions: Iterable[str]) -> str:
    return _combined(conditions, "AND", TRUE, FALSE)


def any_of(conditions: Iterable[str]) -> str:
    return _combined(conditions, "OR", FALSE, TRUE)


def _combined(conditions: Iterable[str], operator: str, neutral: str, decisive: str) -> str:
    left = [condition for condition in dict.fromkeys(conditions) if condition != neutral]
    if decisive in left:
        return decisive
    return f"({f' {operator} '.join(left)})" if left[1:] else next(iter(left), neutral)


def negated(condition: str) -> str:
    return {TRUE: FALSE, FALSE: TRUE, NULL: NULL}.get(condition, f"(NOT {condition})")


def first_of(expressions: Iterable[str]) -> str:
    left = [expression for expression in expressions if expression != NULL]
    return f"coalesce({', '.join(left)})" if left[1:] else next(iter(left), NULL)


def when(condition: str, then: str, otherwise: str = NULL) -> str:
    if condition == TRUE or then == otherwise:
        return then
    if condition in (FALSE, NULL):
        return otherwise
    rest = "" if otherwise == NULL else f" ELSE {otherwise}"
    return f"CASE WHEN {condition} THEN {then}{rest} END"


def decline(what: str) -> str:
    """SQL that raises an error, so that the evaluator answers. `what` describes the value."""
    return f"error('{DECLINED}{what}')"
