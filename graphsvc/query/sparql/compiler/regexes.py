"""Regular expressions for DuckDB's engine, RE2, which has no back-references.

RE2's own Unicode tables are not used: a class is spelt out as the ranges that the evaluator's
engine finds in it.
"""

from array import array
from functools import cache, lru_cache

import duckdb
import regex

from graphsvc.query.sparql.compiler.failures import Untranslatable
from graphsvc.query.sparql.compiler.sql import NULL, decline, when
from graphsvc.query.sparql.compiler.statement import Statement
from graphsvc.query.sparql.functions.character_classes import InvalidRegex
from graphsvc.query.sparql.functions.regexes import (
    END,
    LINE_END,
    LINE_START,
    Regex,
    Role,
    translated,
)

_IN_RE2 = {END: r"\z", LINE_START: "(?m:^)", LINE_END: "(?m:$)"}
_WIDE_LETTERS = r"[\w--\x00-\x7f]"  # what a word has, but RE2's \b does not know
_SURELY_FITS = 10_000  # characters of a pattern that has no counted repetition
_STAND_INS = "_Z"  # for those letters
_OTHER_CASES = {"ı": "i", "ſ": "s", "\u212a": "k"}  # the ones that the flag i equates with ASCII


def matches(statement: Statement, text: str, pattern: str, flags: str) -> str:
    try:
        found = translated(pattern, flags)
    except InvalidRegex:
        return NULL
    text = _without_final_line_feed(found, text)
    if _has_boundary(found):
        text = _in_ascii_words(statement, found, text)
    return f"regexp_matches({text}, {_for_re2(statement, found)})"


def replaced(statement: Statement, text: str, pattern: str, replacement: str, flags: str) -> str:
    try:
        parts = (found := translated(pattern, flags)).replacement(replacement)
    except InvalidRegex:
        return NULL
    if any(isinstance(part, int) and part > 9 for part in parts):
        raise Untranslatable("a replacement with more than nine groups")
    rewrite = "".join(f"\\{p}" if isinstance(p, int) else p.replace("\\", "\\\\") for p in parts)
    text = _without_final_line_feed(found, text)
    if _has_boundary(found):
        is_wide = f"strlen({text}) > length({text})"
        text = when(is_wide, decline("a word boundary beyond ASCII"), text)
    return f"regexp_replace({text}, {_for_re2(statement, found)}, {statement.bind(rewrite)}, 'g')"


def _for_re2(statement: Statement, found: Regex) -> str:
    if any(role is Role.BACK_REFERENCE or text == r"\B" for role, text in found.pieces):
        raise Untranslatable("a regular expression with a back-reference or B")
    pattern = "".join(
        _spelt_out(text) if role is Role.SET else _IN_RE2.get(text, text)
        for role, text in found.pieces
    )
    if len(pattern) > _SURELY_FITS or any(text[0] == "{" for _, text in found.pieces):
        try:
            statement.tables.db.execute("SELECT regexp_matches('', ?)", [pattern])
        except duckdb.InvalidInputException:
            raise Untranslatable("a regular expression that is too large for RE2") from None
    return statement.bind(pattern)


def _without_final_line_feed(found: Regex, text: str) -> str:
    """Decline a text that ends in a line feed, where RE2 would see one more line than XPath."""
    if not any(piece.text in (LINE_START, LINE_END) for piece in found.pieces):
        return text
    return when(f"ends_with({text}, chr(10))", decline("a final line feed"), text)


def _has_boundary(found: Regex) -> bool:
    return any(piece.role is Role.WORD_BOUNDARY for piece in found.pieces)


def _in_ascii_words(statement: Statement, found: Regex, text: str) -> str:
    """The text with an ASCII stand-in for each other letter, so that RE2 sees whole words.

    A text is declined if it has a letter that the pattern tells apart from the stand-in.
    """
    sets = {text for role, text in found.pieces if role is Role.SET}
    is_wide = f"strlen({text}) > length({text})"
    narrowed = text
    for wide, narrow in _OTHER_CASES.items():
        if all(_has(one, wide) == _has(one, narrow) for one in sets):
            narrowed = f"replace({narrowed}, '{wide}', '{narrow}')"

    def told_apart(stand_in: str) -> str:
        differing = (f"[^{s}]" if _has(s, stand_in) else s for s in sorted(sets))
        return f"[{_WIDE_LETTERS}&&[\\x00{''.join(differing)}]]"

    stand_in = min(_STAND_INS, key=lambda one: sum(b - a + 1 for a, b in _ranges(told_apart(one))))
    letters, odd = (statement.bind(_spelt_out(s)) for s in (_WIDE_LETTERS, told_apart(stand_in)))
    masked = when(
        f"regexp_matches({narrowed}, {odd})",
        decline("a word boundary beyond ASCII"),
        f"regexp_replace({narrowed}, {letters}, '{stand_in}', 'g')",
    )
    return when(is_wide, masked, text)


def _has(characters: str, character: str) -> bool:
    return regex.match(characters, character, regex.V1) is not None


def _spelt_out(characters: str) -> str:
    """A set as RE2 takes it. Both engines read one of only characters and ranges alike."""
    if not regex.search(r"\\[pPw]|.\[", characters):
        return characters
    members = "".join(f"\\x{{{first:x}}}-\\x{{{last:x}}}" for first, last in _ranges(characters))
    return f"[{members}]" if members else r"[^\x00-\x{10ffff}]"


@lru_cache(maxsize=100)
def _ranges(characters: str) -> list[tuple[int, int]]:
    runs = regex.finditer(f"{characters}++", _every_character(), regex.V1)
    return [(run.start(), run.end() - 1) for run in runs]


@cache
def _every_character() -> str:
    return array("I", range(0x110000)).tobytes().decode("utf-32", "surrogatepass")
