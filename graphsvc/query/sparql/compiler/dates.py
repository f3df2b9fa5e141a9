"""Dates and times. They are held as their canonical texts, which sort chronologically."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import product
from typing import NamedTuple

from pyoxigraph import Literal

from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.sql import FALSE, NULL, TRUE, first_of, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import UNUSUAL_LITERAL, Value, computed
from graphsvc.store.tables.terms import DATATYPES, DATES, Kind

ZONED = Kind.UTC_DATE, Kind.UTC_DATETIME
_WITH_TIME = Kind.DATETIME, Kind.UTC_DATETIME
_WITH_DAY = Kind.DATE, Kind.UTC_DATE, *_WITH_TIME
# Where each field starts in the text, how long it is, and the kinds that have it.
FIELDS = {
    "YEAR": (1, 4, DATES),
    "MONTH": (6, 2, (Kind.YEAR_MONTH, *_WITH_DAY)),
    "DAY": (9, 2, _WITH_DAY),
    "HOURS": (12, 2, _WITH_TIME),
    "MINUTES": (15, 2, _WITH_TIME),
    "SECONDS": (18, 2, _WITH_TIME),
}
_ANY_ZONE = "INTERVAL 14 HOURS"
_TIME = re.compile(
    r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,6})?(Z|[+-](0\d|1[0-3]):[0-5]\d)?", re.ASCII
)


class _Moment(NamedTuple):
    kind: Kind
    datatype: str
    timestamp: str
    is_zoned: bool


def field(name: str, value: Value) -> str:
    start, length, kinds = FIELDS[name]
    text = first_of(part.sql for kind, part in value.regular().items() if kind in kinds)
    return NULL if text == NULL else f"substr({text}, {start}, {length})::BIGINT"


def time_zone(value: Value) -> Value:
    zones = (
        when(part.present, "'Z'" if kind in ZONED else "''")
        for kind, part in value.regular().items()
        if kind in DATES
    )
    return computed(Kind.STRING, first_of(zones))


def compare_moments(statement: Statement, operator: str, one: Value, other: Value) -> Iterator[str]:
    """SQL comparisons for dates of one datatype but different kinds, whose texts do not compare."""
    if not all(value.parts.keys() - {Kind.IRI, Kind.BLANK} for value in (one, other)):
        return
    kinds = {*one.parts, *other.parts}
    if Kind.IRREGULAR in kinds and kinds.isdisjoint(DATES):
        raise Untranslatable(UNUSUAL_LITERAL)
    for left, right in product(_moments(statement, one), _moments(statement, other)):
        if left.datatype == right.datatype and left.kind is not right.kind:
            yield _compared(operator, left, right)


def _compared(operator: str, one: _Moment, other: _Moment) -> str:
    """Compare two moments, by the rule of `Moment.difference`."""
    left, right = one.timestamp, other.timestamp
    if one.is_zoned == other.is_zoned or one.datatype == DATATYPES[Kind.DATETIME]:
        return f"({left} {operator} {right})"
    before, after = (TRUE if sign in operator else FALSE for sign in "<>")
    return when(
        f"{left} < {right} - {_ANY_ZONE}", before, when(f"{left} > {right} + {_ANY_ZONE}", after)
    )


def _moments(statement: Statement, value: Value) -> list[_Moment]:
    if Kind.IRREGULAR in value.parts and isinstance(value.constant, Literal):
        return [_constant_moment(statement, value.constant)]
    return [
        _Moment(kind, DATATYPES[kind], f"rtrim({part.sql}, 'Z')::TIMESTAMP", kind in ZONED)
        for kind, part in value.regular().items()
        if kind in _WITH_DAY
    ]


def _constant_moment(statement: Statement, literal: Literal) -> _Moment:
    """The moment of a constant dateTime that has a zone offset or a fraction of a second."""
    datatype = literal.datatype.value
    if datatype != DATATYPES[Kind.DATETIME] or not _TIME.fullmatch(literal.value):
        raise Untranslatable(UNUSUAL_LITERAL)
    try:
        moment = datetime.fromisoformat(literal.value)
        local = (moment.astimezone(UTC) if moment.tzinfo else moment).replace(tzinfo=None)
    except (ValueError, OverflowError):
        raise Untranslatable("a time that does not exist") from None
    timestamp = statement.bind(local.isoformat(), "TIMESTAMP")
    return _Moment(Kind.IRREGULAR, datatype, timestamp, bool(moment.tzinfo))
