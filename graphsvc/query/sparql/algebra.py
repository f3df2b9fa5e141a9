"""A query as a tree of SPARQL's algebra.

A variable is its name as a string. Blank nodes, and the steps of a path, are variables with names
that no query can use.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pyoxigraph import Literal, NamedNode

from graphsvc.model.prefixes import RDF_PREFIXES

RDF = RDF_PREFIXES["rdf"]
RDF_TYPE = NamedNode(f"{RDF}type")
RANDOM_FUNCTIONS = "RAND", "UUID", "STRUUID", "BNODE"  # each call gives another value
HIDDEN = "_:"  # the prefix of those hidden variables' names
MOST_ROWS = 2**61  # no result is as long, and OFFSET and LIMIT together still fit in 64 bits

Constant: TypeAlias = NamedNode | Literal
Slot: TypeAlias = str | Constant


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


@dataclass(frozen=True)
class Compound:
    """A property path that is more than a predicate."""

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
class Lateral:
    """An extension: the right side is evaluated for each solution of the left, with its values."""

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
class From:
    graph: str
    is_named: bool
    span: tuple[int, int]  # where the clause stands in the query's text


@dataclass(frozen=True)
class Query:
    form: str  # SELECT, ASK, CONSTRUCT or DESCRIBE
    select: Select
    base: str  # for relative IRIs
    dataset: tuple[From, ...] = ()
    template: tuple[Triple, ...] = ()  # of a CONSTRUCT
    described: tuple[Slot, ...] = ()  # by a DESCRIBE
    triple_terms: tuple[tuple[str, Triple], ...] = ()  # the template's, each with its variable
    has_graph: bool = False  # whether it has GRAPH, which matches nothing
    has_new_terms: bool = False  # whether it uses RDF 1.2's triple terms or text directions


Expression: TypeAlias = Slot | Call | Exists
Path: TypeAlias = NamedNode | Compound
Pattern: TypeAlias = (
    Triple
    | Walk
    | Values
    | Join
    | LeftJoin
    | Minus
    | Lateral
    | Union
    | Filter
    | Extend
    | Group
    | Select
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
        elif not isinstance(node, (str, NamedNode, Literal)):
            waiting += getattr(node, "__dict__", {}).values()
        yield node


def mentioned(tree: object) -> set[str]:
    """The variables that occur anywhere in the tree."""
    if isinstance(tree, Triple):
        return {s for s in (tree.subject, tree.predicate, tree.object) if isinstance(s, str)}
    return {node for node in nodes(tree) if isinstance(node, str)}


def read_by(*expressions: Expression) -> set[str]:
    """The variables that the expressions read, leaving out the patterns of EXISTS."""
    found: set[str] = set()
    for expression in expressions:
        if isinstance(expression, str):
            found.add(expression)
        elif isinstance(expression, Call):
            found |= read_by(*expression.arguments)
    return found


def comparisons(parts: Iterable[object]) -> Iterator[tuple[Expression, Expression]]:
    """The pairs that these nodes of a query compare, by an operator or by VALUES."""
    for part in parts:
        if isinstance(part, Call) and part.name in ("=", "<", "<=", ">", ">=", "IN", "SAMETERM"):
            first, *others = part.arguments
            yield from ((first, b) if isinstance(b, Constant) else (b, first) for b in others)
        elif isinstance(part, Values):
            for row in part.rows:
                yield from ((n, term) for n, term in zip(part.variables, row, strict=True) if term)


def visible(variables: Iterable[str]) -> list[str]:
    """The variables that the query itself names, in alphabetical order."""
    return sorted(name for name in variables if not name.startswith(HIDDEN))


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
        case LeftJoin() | Lateral():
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
        case LeftJoin() | Minus() | Lateral():
            return certain(pattern.left)
        case Filter() | Extend():
            return certain(pattern.inner)
        case Group():
            return certain(pattern.inner) & set(pattern.keys)
        case Select():
            return certain(pattern.inner) & set(pattern.variables)


def pushable(
    conditions: Sequence[Expression], pattern: Pattern, elsewhere: set[str]
) -> tuple[list[Expression], list[Expression]]:
    """The conditions that the pattern decides alone, whatever is bound `elsewhere`; the rest."""
    own: list[Expression] = []
    rest: list[Expression] = []
    undecided = elsewhere - certain(pattern) if conditions else set()
    for condition in conditions:
        must_wait = mentioned(condition) & undecided or calls(condition, *RANDOM_FUNCTIONS)
        (rest if must_wait else own).append(condition)
    return own, rest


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


def zero_length_matches(path: Path, starts_at_term: bool, ends_at_term: bool) -> int:
    """How often a path leads from a term that is in no triple to itself.

    Such a term is only reached from an end of the path at which the query names it. A variable,
    such as the one in the middle of a sequence, stands only for the graph's own nodes.
    """
    match path:
        case Compound("*" | "?"):
            return int(starts_at_term or ends_at_term)
        case Compound("+", (inner,)):
            from_the_end = ends_at_term and not starts_at_term
            return min(1, zero_length_matches(inner, starts_at_term, from_the_end))
        case Compound("^", (inner,)):
            return zero_length_matches(inner, ends_at_term, starts_at_term)
        case Compound("|", choices):
            return sum(zero_length_matches(one, starts_at_term, ends_at_term) for one in choices)
        case Compound("/", (first, second)):
            before = zero_length_matches(first, starts_at_term, False)
            return before * zero_length_matches(second, False, ends_at_term)
    return 0
