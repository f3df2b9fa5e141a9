"""The casts, such as xsd:integer(?x)."""

from collections.abc import Iterator

from graphsvc.query.sparql.compiler.dates import ZONED
from graphsvc.query.sparql.compiler.numbers import converted, numbers
from graphsvc.query.sparql.compiler.sql import NULL, any_of, decline, when
from graphsvc.query.sparql.compiler.strings import plain_text
from graphsvc.query.sparql.compiler.values import Value, from_text, of_kinds
from graphsvc.query.sparql.functions.casts import WHITE_SPACE
from graphsvc.query.sparql.functions.numbers import PLACES
from graphsvc.store.tables.terms import DATATYPES, DATES, NUMBERS, SPELLINGS, Kind

_EXACT = rf"[+-]?[0-9]+(\.[0-9]{{1,{PLACES}}})?"
_FLOATING = (
    r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?",
    r"[0-9.eE+-]+|[+-]?INF|NaN",
)
# For each kind, two patterns: the strings that are cast in SQL, and all that might be valid.
_NUMERALS = {
    Kind.INTEGER: (r"[+-]?[0-9]+",) * 2,
    Kind.DECIMAL: (_EXACT, r"[+-]?[0-9.]+"),
    Kind.FLOAT: _FLOATING,
    Kind.DOUBLE: _FLOATING,
}
_ZONE = "(Z|[+-][0-9:]+)?"
_ANY_DATE = {
    Kind.YEAR: f"-?[0-9]+{_ZONE}",
    Kind.YEAR_MONTH: f"-?[0-9]+-[0-9]+{_ZONE}",
    Kind.DATE: f"-?[0-9]+-[0-9]+-[0-9]+{_ZONE}",
    Kind.DATETIME: f"-?[0-9]+-[0-9]+-[0-9]+T[0-9:.]+{_ZONE}",
}
_LENGTHS = {Kind.YEAR: 4, Kind.YEAR_MONTH: 7, Kind.DATE: 10, Kind.DATETIME: 19}
_IN_UTC = {Kind.DATE: Kind.UTC_DATE, Kind.DATETIME: Kind.UTC_DATETIME}


def _trimmed(value: Value) -> str:
    text = plain_text(value)
    return text if text == NULL else f"trim({text}, '{WHITE_SPACE}')"


def _to_number(to: Kind, value: Value) -> Iterator[tuple[Kind, str]]:
    for kind, number in numbers(value):
        yield to, converted(number, kind, to)
    if truth := value.parts.get(Kind.BOOLEAN):
        yield to, converted(f"{truth.sql}::BIGINT", Kind.INTEGER, to)
    if (text := _trimmed(value)) != NULL:
        usual, possible = (f"regexp_full_match({text}, '{pattern}')" for pattern in _NUMERALS[to])
        yield to, when(usual, from_text(to, text), when(possible, decline("an unusual numeral")))


def _to_boolean(value: Value) -> Iterator[tuple[Kind, str]]:
    for kind, number in numbers(value):
        yield Kind.BOOLEAN, is_not_zero(kind, number)
    if truth := value.parts.get(Kind.BOOLEAN):
        yield Kind.BOOLEAN, truth.sql
    if (text := _trimmed(value)) != NULL:
        yield Kind.BOOLEAN, when(f"{text} IN ('true', '1', 'false', '0')", f"{text}::BOOLEAN")


def is_not_zero(kind: Kind, number: str) -> str:
    is_floating = kind in (Kind.FLOAT, Kind.DOUBLE)
    return f"({number} <> 0 AND NOT isnan({number}))" if is_floating else f"({number} <> 0)"


def _to_date(to: Kind, value: Value) -> Iterator[tuple[Kind, str]]:
    length = _LENGTHS[to]
    for kind, part in value.regular().items():
        if kind in DATES and (DATES.index(kind) >= min(DATES.index(to), DATES.index(Kind.DATE))):
            text = f"left(rtrim({part.sql}, 'Z') || 'T00:00:00', {length})"
            if kind not in ZONED:
                yield to, text
            elif to in _IN_UTC:
                yield _IN_UTC[to], f"({text} || 'Z')"
            else:
                yield to, when(part.present, decline("a year or a month with a time zone"))
    if (text := _trimmed(value)) != NULL:
        local = f"rtrim({text}, 'Z')"
        completed = f"{local} || '{'0001-01-01T00:00:00'[length:]}'"
        exists = f"strftime(try_cast({completed} AS TIMESTAMP), '%Y-%m-%dT%H:%M:%S') = {completed}"
        is_real = f"{exists} AND {text} >= '0001'"
        usual = {
            kind: f"(regexp_full_match({text}, '{SPELLINGS[kind].pattern}') AND {is_real})"
            for kind in filter(None, [to, _IN_UTC.get(to)])
        }
        yield from ((kind, when(condition, text)) for kind, condition in usual.items())
        may_be_one = f"regexp_full_match({text}, '{_ANY_DATE[to]}')"
        yield to, when(f"{may_be_one} AND NOT {any_of(usual.values())}", decline("an unusual date"))


def cast(to: Kind, value: Value) -> Value:
    if to is Kind.BOOLEAN:
        return of_kinds(_to_boolean(value))
    return of_kinds(_to_number(to, value) if to in NUMBERS else _to_date(to, value))


CASTS = {f"<{DATATYPES[kind]}>": kind for kind in (Kind.BOOLEAN, *NUMBERS, *_LENGTHS)}
