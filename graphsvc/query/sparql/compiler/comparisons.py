"""Equality and order between two values, with SPARQL's type errors as null."""

from collections.abc import Iterator
from itertools import product

from graphsvc.query.sparql.compiler.dates import compare_moments
from graphsvc.query.sparql.compiler.numbers import promoted_pairs
from graphsvc.query.sparql.compiler.relations import ordinary
from graphsvc.query.sparql.compiler.sql import FALSE, TRUE, all_of, any_of, first_of, negated, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.compiler.values import NO_LABEL, SQL_TYPES, Part, Value
from graphsvc.store.tables.terms import DATES, NUMBERS, Kind

_MIRRORED = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_NODES = Kind.IRI, Kind.BLANK


def same_term(statement: Statement, one: Value, other: Value) -> str:
    """SQL that is true if the values are the same term, and false or null if not."""
    if one.id and other.id:
        return f"({one.id} = {other.id})"
    return any_of(
        _identical(statement, kind, part, other.parts[kind])
        for kind, part in one.parts.items()
        if kind in other.parts
    )


def equal(statement: Statement, one: Value, other: Value) -> str:
    cases = [*_numbers("=", one, other), *compare_moments(statement, "=", one, other)]
    errors = []
    for (kind, part), (its_kind, its) in product(one.parts.items(), other.parts.items()):
        if kind is its_kind is Kind.BOOLEAN:
            cases.append(f"({part.sql} = {its.sql})")
        elif {kind, its_kind} == {Kind.DATE, Kind.UTC_DATE}:  # unless they are far apart
            errors.append(all_of([part.present, its.present]))
        elif kind is its_kind and kind not in (*NUMBERS, Kind.OPAQUE):
            cases.append(_identical(statement, kind, part, its))
        elif Kind.OPAQUE in (kind, its_kind) and kind not in _NODES and its_kind not in _NODES:
            strings = [p for k, p in ((kind, part), (its_kind, its)) if k is Kind.STRING]
            errors.append(all_of([part.present, its.present, *map(is_plain, strings)]))
            if kind is its_kind:
                cases.append(when(_identical(statement, kind, part, its), TRUE))
    if len(cases) == len(one.parts) == len(other.parts) == 1:
        return cases[0]
    return first_of(
        [*cases, when(all_of([one.present, other.present, negated(any_of(errors))]), FALSE)]
    )


def ordered(statement: Statement, operator: str, one: Value, other: Value) -> str:
    cases = [*_numbers(operator, one, other), *compare_moments(statement, operator, one, other)]
    for kind in sorted(one.parts.keys() & other.parts.keys()):
        part, its = one.parts[kind], other.parts[kind]
        if kind is Kind.STRING or kind in DATES:
            cases.append(when(same_label(part, its), compare_texts(statement, operator, part, its)))
        elif kind is Kind.BOOLEAN:
            cases.append(f"({part.sql} {operator} {its.sql})")
    return first_of(cases)


def _numbers(operator: str, one: Value, other: Value) -> Iterator[str]:
    for kind, left, right in promoted_pairs(one, other):
        if kind in (Kind.FLOAT, Kind.DOUBLE):
            left, right = ordinary(left), ordinary(right)
        yield f"({left} {operator} {right})"


def _identical(statement: Statement, kind: Kind, one: Part, other: Part) -> str:
    """SQL that tests whether two parts are the same term; null unless both are of this kind."""
    same = (
        f"({one.sql} = {other.sql})"
        if kind in SQL_TYPES
        else compare_texts(statement, "=", one, other)
    )
    absent = negated(one.present), negated(other.present)
    return all_of([same, any_of([same_label(one, other), *absent])])


def same_label(one: Part, other: Part) -> str:
    return TRUE if one.label == other.label else f"({one.label} = {other.label})"


def is_plain(part: Part) -> str:
    """SQL that tests whether the part has no label: for a string, no language tag."""
    return TRUE if part.label == NO_LABEL else f"({part.label} = {NO_LABEL})"


def compare_texts(statement: Statement, operator: str, one: Part, other: Part) -> str:
    """SQL that compares two texts, by rank where possible, so that stored texts are not read."""
    if one.rank and other.rank:
        return f"({one.rank} {operator} {other.rank})"
    if other.rank and one.text is not None:
        return compare_texts(statement, _MIRRORED[operator], other, one)
    if not one.rank or other.text is None or not statement.may_look_up(other.text):
        return f"({one.sql} {operator} {other.sql})"
    rank, is_taken = statement.tables.place(other.text)
    if is_taken:
        return f"({one.rank} {operator} {rank})"
    return (
        when(one.present, FALSE)
        if operator == "="
        else f"({one.rank} {'<' if '<' in operator else '>='} {rank})"
    )
