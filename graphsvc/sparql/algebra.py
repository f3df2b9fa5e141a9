"""A query as a tree of SPARQL's algebra.

A variable is its name as a string. Blank nodes, and the steps of a path, are variables with names
that no query can use.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from pyoxigraph import Literal, NamedNode

HIDDEN = "_:"  # the prefix of those hidden variables' names

Constant: TypeAlias = NamedNode | Literal
Slot: TypeAlias = str | Constant


class Untranslatable(Exception):
    """The query cannot be compiled to SQL. The message says why, and never quotes the query."""


@dataclass(frozen=True)
class Call:
    name: str  # an operator, a keyword in capitals, or an IRI in angle brackets
    arguments: tuple[Expression, ...]


@dataclass(frozen=True)
class Exists:
    pattern: Pattern


@dataclass(frozen=True)
class Aggregate:
    name: str
    variable: str | None  # none in COUNT(*)
    is_distinct: bool = False
    separator: str = " "
    is_computed: bool = False  # whether its argument computes new terms, or only picks among terms


@dataclass(frozen=True)
class Compound:
    operator: str  # one of ^ / | * + ? !; the parts of ! are the predicates that it excludes
    parts: tuple[Path, ...]


@dataclass(frozen=True)
class Triple:
    subject: Slot
    predicate: Slot
    object: Slot


@dataclass(frozen=True)
class Walk:
    """A property path that cannot be written as a chain of triple patterns."""

    subject: Slot
    path: Compound
    object: Slot


@dataclass(frozen=True)
class Values:
    variables: tuple[str, ...]
    rows: tuple[tuple[Constant | None, ...], ...]


@dataclass(frozen=True)
class Join:
    operands: tuple[Pattern, ...]


@dataclass(frozen=True)
class LeftJoin:
    left: Pattern
    right: Pattern
    conditions: tuple[Expression, ...]


@dataclass(frozen=True)
class Minus:
    left: Pattern
    right: Pattern


@dataclass(frozen=True)
class Union:
    operands: tuple[Pattern, ...]


@dataclass(frozen=True)
class Filter:
    inner: Pattern
    conditions: tuple[Expression, ...]


@dataclass(frozen=True)
class Extend:
    inner: Pattern
    variable: str
    expression: Expression


@dataclass(frozen=True)
class Group:
    inner: Pattern
    keys: tuple[str, ...]
    aggregates: tuple[tuple[str, Aggregate], ...]  # each with the variable that it binds


@dataclass(frozen=True)
class Select:
    inner: Pattern
    variables: tuple[str, ...]
    order: tuple[tuple[Expression, bool], ...] = ()  # true for descending
    is_distinct: bool = False
    offset: int = 0
    limit: int | None = None


@dataclass(frozen=True)
class Query:
    form: str  # SELECT, ASK or CONSTRUCT
    select: Select
    template: tuple[Triple, ...] = ()


Expression: TypeAlias = Slot | Call | Exists
Path: TypeAlias = NamedNode | Compound
Pattern: TypeAlias = (
    Triple | Walk | Values | Join | LeftJoin | Minus | Union | Filter | Extend | Group | Select
)


def joined(*patterns: Pattern) -> Pattern:
    operands = [
        operand
        for pattern in patterns
        for operand in (pattern.operands if isinstance(pattern, Join) else [pattern])
    ]
    return operands[0] if len(operands) == 1 else Join(tuple(operands))


def nodes(tree: object) -> Iterator[object]:
    """Every pattern, expression, variable and constant in the tree, the root first."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, (tuple, list)):
            waiting += node
            continue
        if isinstance(node, Call):
            waiting += node.arguments
        elif isinstance(node, Aggregate):
            waiting.append(node.variable)
        elif isinstance(node, Compound):
            waiting += node.parts
        else:
            waiting += getattr(node, "__dict__", {}).values()
        yield node


def mentioned(tree: object) -> set[str]:
    """The variables that occur anywhere in the tree."""
    return {node for node in nodes(tree) if isinstance(node, str)}


def calls(tree: object, *names: str) -> bool:
    return any(isinstance(node, Call) and node.name in names for node in nodes(tree))


def possible(pattern: Pattern) -> set[str]:
    """The variables that a solution may bind."""
    match pattern:
        case Triple() | Walk():
            return mentioned(pattern)
        case Values() | Select():
            return set(pattern.variables)
        case Join() | Union():
            return set().union(*map(possible, pattern.operands))
        case LeftJoin():
            return possible(pattern.left) | possible(pattern.right)
        case Minus():
            return possible(pattern.left)
        case Filter():
            return possible(pattern.inner)
        case Extend():
            return possible(pattern.inner) | {pattern.variable}
        case Group():
            return {*pattern.keys, *(variable for variable, _ in pattern.aggregates)}


def certain(pattern: Pattern) -> set[str]:
    """Variables that every solution binds."""
    match pattern:
        case Triple() | Walk():
            return mentioned(pattern)
        case Values(variables, rows):
            return {
                name for n, name in enumerate(variables) if all(row[n] is not None for row in rows)
            }
        case Join():
            return set().union(*map(certain, pattern.operands))
        case Union():
            return set.intersection(*map(certain, pattern.operands))
        case LeftJoin() | Minus():
            return certain(pattern.left)
        case Filter() | Extend():
            return certain(pattern.inner)
        case Group():
            return certain(pattern.inner) & set(pattern.keys)
        case Select():
            return certain(pattern.inner) & set(pattern.variables)


def steps(subject: Slot, path: Path, object: Slot, names: Iterator[str]) -> list[Triple | Walk]:
    """Split a path into triples where possible, linked by new variables from `names`."""
    match path:
        case NamedNode():
            return [Triple(subject, path, object)]
        case Compound("^", (inner,)):
            return steps(object, inner, subject, names)
        case Compound("/", (first, second)):
            middle = next(names)
            return steps(subject, first, middle, names) + steps(middle, second, object, names)
    return [Walk(subject, path, object)]
