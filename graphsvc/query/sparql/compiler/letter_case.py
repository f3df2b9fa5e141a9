"""LCASE and UCASE. DuckDB maps one letter to one letter, but in Unicode "ß" becomes "SS"."""

from functools import cache

from graphsvc.query.sparql.compiler.sql import decline, when
from graphsvc.query.sparql.compiler.statement import Statement

_CASED = r"\p{Lu}\p{Ll}\p{Lt}ªº"
_IGNORED = r"[\p{Mn}\p{Me}\p{Cf}\p{Lm}\p{Sk}'.:·‘’]*"
_FINAL_SIGMA = rf"([{_CASED}]{_IGNORED})Σ({_IGNORED}(?:$|[^{_CASED}{_IGNORED[1:-1]}))"
# Letters so new that the two engines may not both know them.
_RECENT = r"[\x{1c89}\x{1c8a}\x{a7c0}-\x{a7f1}\x{10d40}-\x{10d8f}\x{16ea0}-\x{16edf}ƛɤ]"


def in_lower_case(statement: Statement, text: str) -> str:
    dotted = f"replace({text}, 'İ', 'i\u0307')"
    ended = f"regexp_replace({dotted}, {statement.bind(_FINAL_SIGMA)}, '\\1ς\\2', 'g')"
    return f"lower({_beyond_ascii(statement, text, ended)})"


def in_upper_case(statement: Statement, text: str) -> str:
    letters = _expanding()
    grown = (
        f"({statement.bind(tuple(map(str.upper, letters)))})[strpos({statement.bind(letters)}, c)]"
    )
    spelt_out = f"list_transform(string_split({text}, ''), lambda c: coalesce({grown}, c))"
    has_any = f"regexp_matches({text}, {statement.bind(f'[{letters}]')})"
    full = when(has_any, f"array_to_string({spelt_out}, '')", text)
    return f"upper({_beyond_ascii(statement, text, full)})"


def _beyond_ascii(statement: Statement, text: str, prepared: str) -> str:
    is_recent = f"regexp_matches({text}, {statement.bind(_RECENT)})"
    checked = when(is_recent, decline("a letter that is new to Unicode"), prepared)
    return when(f"strlen({text}) > length({text})", checked, text)


@cache
def _expanding() -> str:
    """The letters whose upper case is more than one character."""
    return "".join(letter for letter in map(chr, range(0x10000)) if len(letter.upper()) > 1)
