"""An RDF term in SQL: one expression for each kind that it may be, all null but one.

The tables say which kinds each predicate has, so most values have a single part, and their SQL
tests no types. A term of the graph is carried as its id, and its text is read only when needed.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from pyoxigraph import Literal

from graphsvc.query.sparql.algebra import Constant
from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.sql import FALSE, NULL, TRUE, any_of, first_of, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.functions.numbers import PLACES, as_term, number_of
from graphsvc.query.sparql.functions.terms import BOOLEAN, BOOLEANS
from graphsvc.store.tables.terms import SMALL_INTEGER_TAG, TAG_BITS, TAG_MASK, Kind, Tag, classify

NO_LABEL = "''"
TEXT = "_text"  # appended to the name of an id column, names the column of its texts
LABELLED = Kind.STRING, Kind.OPAQUE, Kind.IRREGULAR
SQL_TYPES = {
    Kind.BOOLEAN: "BOOLEAN",
    Kind.INTEGER: "BIGINT",
    Kind.DECIMAL: "HUGEINT",
    Kind.FLOAT: "FLOAT",
    Kind.DOUBLE: "DOUBLE",
}  # every other kind is held as its text
_SHORT = 10**6  # a fraction of larger numbers would soon overflow
UNUSUAL_LITERAL = "an operation on an unusual literal, such as a duration"


class Ratio(NamedTuple):
    """SQL for a numerator and a denominator."""

    above: str
    below: str = "1"
    in_units: bool = False  # whether it counts units of the 18th place, as a decimal does


@dataclass(frozen=True)
class Part:
    sql: str
    # A string's language, or the datatype where the kind does not imply it. For a number or a
    # boolean that is not in canonical form, such as 1.50, it is the whole term as it was written.
    label: str = NO_LABEL
    rank: str = ""  # the text's rank, for a term of the graph; null whenever `sql` is
    text: str | None = None  # for a constant
    is_certain: bool = False
    ratio: Ratio | None = None  # a decimal before it was rounded

    @property
    def present(self) -> str:
        return TRUE if self.is_certain else f"({self.rank or self.sql} IS NOT NULL)"

    @property
    def has_fixed_label(self) -> bool:
        return bool(re.fullmatch(r"''|\$\w+::VARCHAR", self.label))


@dataclass(frozen=True)
class Value:
    """A term in SQL, with a part for each possible kind. No parts means unbound or an error."""

    parts: Mapping[Kind, Part] = field(default_factory=dict)
    id: str = ""  # SQL for the id, if the value is always a term of the graph or a small integer
    tags: frozenset[Tag] = frozenset()  # the tags that the id may have
    is_certain: bool = False  # known to be bound in every row
    is_node: bool = False  # known to be the subject or object of some triple
    constant: Constant | None = None

    @property
    def present(self) -> str:
        if self.is_certain:
            return TRUE
        return (
            f"({self.id} IS NOT NULL)"
            if self.id
            else any_of(p.present for p in self.parts.values())
        )

    @property
    def columns(self) -> list[str]:
        """The SQL expressions that together identify the term."""
        if self.id:
            return [self.id]
        labels = [part.label for part in self.parts.values() if not part.has_fixed_label]
        return [part.sql for part in self.parts.values()] + labels

    def is_any(self, kinds: Iterable[Kind]) -> str:
        """SQL that tests whether the value has one of these kinds; false, not null, if unbound."""
        wanted = [self.parts[kind].present for kind in kinds if kind in self.parts]
        return self.present if wanted and len(wanted) == len(self.parts) else any_of(wanted)

    def regular(self) -> Mapping[Kind, Part]:
        """The parts. Raises Untranslatable if the value may be an irregular literal."""
        if Kind.IRREGULAR in self.parts:
            raise Untranslatable(UNUSUAL_LITERAL)
        return self.parts


def computed(kind: Kind, sql: str, label: str = NO_LABEL) -> Value:
    return Value({} if sql == NULL else {kind: Part(sql, label)})


def stored(
    statement: Statement, id: str, tags: Iterable[Tag], is_certain: bool, is_node: bool = False
) -> Value:
    """The value of a column of ids."""
    tags, parts = frozenset(tags), {}
    for kind in sorted({tag.kind for tag in tags}):
        own = sorted(tag for tag in tags if tag.kind is kind)
        has_kind = TRUE if len(own) == len(tags) else _has_tag(id, own)
        rank, sql = f"({id} >> {TAG_BITS})", from_text(kind, id + TEXT)
        if SMALL_INTEGER_TAG in own:
            sql = when(_has_tag(id, [SMALL_INTEGER_TAG]), rank, sql) if own[1:] else rank
        label = NO_LABEL
        if kind in LABELLED and own[1:]:
            labels = statement.bind(tuple(tag.label for tag in statement.tables.summary.tags))
            label = f"({labels})[({id} & {TAG_MASK}) + 1]"
        elif kind in LABELLED and own[0].label:
            label = statement.bind(own[0].label)
        rank = "" if kind in SQL_TYPES else when(has_kind, rank)
        parts[kind] = Part(when(has_kind, sql), label, rank, None, is_certain and has_kind == TRUE)
    return Value(parts, id, tags, is_certain, is_node)


def _has_tag(id: str, tags: Sequence[Tag]) -> str:
    return f"(({id} & {TAG_MASK}) IN ({', '.join(str(tag.number) for tag in tags)}))"


def from_text(kind: Kind, text: str) -> str:
    if kind is Kind.DECIMAL:
        return f"replace({text}::DECIMAL(38, {PLACES})::VARCHAR, '.', '')::HUGEINT"
    return f"{text}::{SQL_TYPES[kind]}" if kind in SQL_TYPES else text


def dissected(term: Constant) -> tuple[Kind, str, str]:
    """A constant's kind, the label of its part, and its canonical text."""
    usual = term
    if isinstance(term, Literal) and term.datatype == BOOLEAN and term.value in BOOLEANS:
        usual = Literal(BOOLEANS[term.value])
    elif (number := number_of(term)) is not None:
        usual = as_term(number)
        if number_of(usual) != number:  # it is NaN, or has too many places
            usual = Literal("", datatype=usual.datatype)
    kind, label = classify(usual)
    if kind in SQL_TYPES:
        return kind, "" if usual == term else str(term), usual.value
    if kind is Kind.IRREGULAR and isinstance(term, Literal):
        label = term.datatype.value
    return kind, label if kind in LABELLED else "", term.value


def constant(statement: Statement, term: Constant, exact: object = None) -> Value:
    """The value of a constant. `exact` is the number that it was rounded from, if any."""
    kind, label, text = dissected(term)
    value: str | int = text
    ratio = None
    if kind is Kind.DECIMAL:
        value = int(Fraction(text) * 10**PLACES)
        above, below = (exact if isinstance(exact, Fraction) else Fraction(text)).as_integer_ratio()
        if max(abs(above), below) <= _SHORT:
            ratio = Ratio(f"({above})::HUGEINT", "1" if below == 1 else f"{below}::HUGEINT")
    sql, label = (
        statement.bind(value, SQL_TYPES.get(kind, "")),
        statement.bind(label) if label else NO_LABEL,
    )
    return Value({kind: Part(sql, label, "", text, True, ratio)}, is_certain=True, constant=term)


def uncertain(statement: Statement, value: Value) -> Value:
    """The value as possibly unbound, for the optional side of an outer join."""
    if value.id:
        return stored(statement, value.id, value.tags, False, value.is_node)
    return Value({kind: Part(part.sql, part.label) for kind, part in value.parts.items()})


def chosen(cases: Sequence[tuple[str, Value]]) -> Value:
    """The value paired with the first condition that holds."""

    def pick(expressions: Iterable[str]) -> str:
        sql = NULL
        for (condition, _), then in reversed(list(zip(cases, expressions, strict=True))):
            sql = when(condition, then, sql)
        return sql

    parts = {}
    for kind in sorted({kind for _, value in cases for kind in value.parts}):
        found = [value.parts.get(kind, Part(NULL, NULL)) for _, value in cases]
        labels = {part.label for part in found} - {NULL}
        label = pick(part.label for part in found) if len(labels) > 1 else labels.pop()
        if (sql := pick(part.sql for part in found)) != NULL:
            parts[kind] = Part(sql, label)
    return Value(parts)


def of_kinds(results: Iterable[tuple[Kind, str]]) -> Value:
    """A value from SQL expressions and their kinds. At most one may be non-null in a row."""
    by_kind: dict[Kind, list[str]] = {}
    for kind, sql in results:
        by_kind.setdefault(kind, []).append(sql)
    found = {kind: first_of(each) for kind, each in by_kind.items()}
    return Value({kind: Part(sql) for kind, sql in found.items() if sql != NULL})


def rewritten(
    statement: Statement, value: Value, rewrite: Callable[[str], str], is_certain: bool
) -> Value:
    """The value that results from putting each of its `columns` through `rewrite`."""
    if value.id:
        return stored(statement, rewrite(value.id), value.tags, is_certain, value.is_node)
    parts = {
        kind: Part(
            rewrite(part.sql),
            part.label if part.has_fixed_label else rewrite(when(part.present, part.label)),
            text=part.text if is_certain else None,
            is_certain=is_certain and len(value.parts) == 1,
        )
        for kind, part in value.parts.items()
    }
    return replace(
        value, parts=parts, is_certain=is_certain, constant=value.constant if is_certain else None
    )


def boolean(sql: str) -> Value:
    return Value({} if sql == NULL else {Kind.BOOLEAN: Part(sql, is_certain=sql in (TRUE, FALSE))})


def surely(statement: Statement, value: Value) -> Value:
    """The value marked as always bound, for rows that are known to bind it."""
    if value.id:
        return stored(statement, value.id, value.tags, True, value.is_node)
    return replace(value, is_certain=True)


def first_bound(statement: Statement, values: Sequence[Value]) -> Value:
    """The first bound value. If it has an id, put that in a column before reading its parts."""
    values = [value for value in values if value.parts]
    is_certain = any(value.is_certain for value in values)
    if values and all(value.id for value in values):
        tags = (tag for value in values for tag in value.tags)
        return stored(statement, first_of(value.id for value in values), tags, is_certain)
    return replace(chosen([(value.present, value) for value in values]), is_certain=is_certain)
