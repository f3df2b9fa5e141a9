"""Reads the characters, escapes and classes of an XPath regular expression.

Each becomes a set in the syntax of the `regex` package. The flag `i` is applied here, by adding
each letter's other cases, because XPath leaves escapes such as \\p{Lu} alone and no engine does.
"""

import re
from collections import defaultdict
from functools import cache

from graphsvc.query.sparql.functions.terms import NoValue

_NAME_START = (
    "\\x3aA-Z\\x5fa-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d"
    "\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_ESCAPES = {
    "s": r"[\x09\x0a\x0d\x20]",
    "d": r"[\p{Nd}]",
    "w": r"[\p{L}\p{M}\p{N}\p{S}]",
    "i": f"[{_NAME_START}]",
    "c": f"[{_NAME_START}\\x2d\\x2e0-9\xb7\u0300-\u036f\u203f\u2040]",
}
_CONTROLS = dict(zip("nrtfva", "\n\r\t\f\v\a", strict=True))
_ESCAPE = re.compile(
    r"""\\(?: (?P<set>[sdwicSDWIC]) | (?P<control>[nrtfva]) | (?P<sign>[\ -/:-@\[-`{-~])
    | (?P<property>[pP]) (?: \{(?P<name>[\w=:\ -]+)\} | (?P<group>[A-Z]) )
    | x(?P<two>[0-9a-fA-F]{2}) | u(?P<four>[0-9a-fA-F]{4}) | [xu]\{(?P<hex>[0-9a-fA-F]{1,5})\} )""",
    re.VERBOSE | re.ASCII,
)
_POSIX = re.compile(r"\[:([a-z]+):\]")
_LAST_CASED = 0x1E943


class InvalidRegex(NoValue):
    """The message says what is wrong with a regular expression, its flags or its replacement."""


def read_set(pattern: str, at: int, ignores_case: bool) -> tuple[str, int]:
    """The character, escape or class that starts at a place, as a set; and where it ends."""
    if pattern[at] == "[":
        return _class(pattern, at + 1, ignores_case)
    found, at = _member(pattern, at)
    return (found if len(found) > 1 else one_character(found, ignores_case)), at


def one_character(character: str, ignores_case: bool) -> str:
    if ignores_case and (cases := _cases().get(character)):
        return f"[{cases}]"
    return _written(character)


def _class(pattern: str, at: int, ignores_case: bool) -> tuple[str, int]:
    negation = "^" if pattern.startswith("^", at) else ""
    at, members = at + len(negation), ""
    while not (members and pattern.startswith("]", at)):
        if members and pattern.startswith("-[", at):
            removed, at = _class(pattern, at + 2, ignores_case)
            if not pattern.startswith("]", at):
                raise InvalidRegex("a subtraction must come last in its class")
            return f"[[{negation}{members}]--{removed}]", at + 1
        if posix := _POSIX.match(pattern, at):
            members, at = f"{members}[{posix[0]}&&\\x00-\\x7f]", posix.end()
            continue
        if pattern.startswith("[", at):
            raise InvalidRegex("write \\[ for a bracket inside a class")
        first, at = _member(pattern, at)
        last = first
        if len(first) == 1 and pattern.startswith("-", at) and pattern[at + 1 : at + 2] not in "[]":
            last, at = _member(pattern, at + 1)
            if len(last) > 1 or last < first:
                raise InvalidRegex("a range must run from a character to a later one")
        members += first if len(first) > 1 else _range(first, last, ignores_case)
    return f"[{negation}{members}]", at + 1


def _member(pattern: str, at: int) -> tuple[str, int]:
    """One character, or a longer text that is a set; and where it ends."""
    if at == len(pattern):
        raise InvalidRegex("a [ is not closed")
    if pattern[at] != "\\":
        return pattern[at], at + 1
    if not (escape := _ESCAPE.match(pattern, at)):
        raise InvalidRegex(f"there is no escape {pattern[at : at + 2]}")
    if letter := escape["set"]:
        found = _ESCAPES[letter] if letter.islower() else f"[^{_ESCAPES[letter.lower()][1:]}"
    elif letter := escape["property"]:
        found = f"[\\{letter}{{{re.sub('^Is', 'Block=', escape['name'] or escape['group'])}}}]"
    elif digits := escape["two"] or escape["four"] or escape["hex"]:
        if 0xD800 <= int(digits, 16) < 0xE000:
            raise InvalidRegex(f"{escape[0]} is not a character")
        found = chr(int(digits, 16))
    else:
        found = escape["sign"] or _CONTROLS[escape["control"]]
    return found, escape.end()


def _range(first: str, last: str, ignores_case: bool) -> str:
    written = _written(first) if first == last else f"{_written(first)}-{_written(last)}"
    if not ignores_case:
        return written
    others = {c for letter, cases in _cases().items() if first <= letter <= last for c in cases}
    return written + "".join(sorted(c for c in others if not first <= c <= last))


def _written(character: str) -> str:
    is_plain = character.isalnum() or not character.isascii()
    return character if is_plain else f"\\x{ord(character):02x}"


@cache
def _cases() -> dict[str, str]:
    """For each letter with cases, all the letters that share its lower or its upper case."""
    letters = [c for c in map(chr, range(_LAST_CASED + 1)) if c.lower() != c.upper()]
    by_lower, by_upper = defaultdict(set), defaultdict(set)
    for letter in letters:
        by_lower[letter.lower()].add(letter)
        by_upper[letter.upper()].add(letter)
    return {c: "".join(sorted(by_lower[c.lower()] | by_upper[c.upper()])) for c in letters}
