"""Regular expressions: from the dialect of Oxigraph, which is Rust's, to DuckDB's, which is RE2.

The two agree on the syntax that is let through here, except that RE2's classes and word
boundaries know only ASCII.
"""

import re
from functools import cache
from itertools import chain
from typing import NamedTuple

from pyoxigraph import Literal

from graphsvc.sparql.algebra import Untranslatable
from graphsvc.sparql.compiler.oracle import value_of
from graphsvc.sparql.compiler.sql import NULL, decline, when
from graphsvc.sparql.compiler.statement import Statement

_ESCAPE = (
    r"\\(?:[dDsSwWnrt]|[!-/:;=?@\[-`{-~ ]|[pP]\{(?:[LMNPSZ][a-z]?|Latin|Greek|Cyrillic|Han)\})"
)
_IN_A_CLASS = re.compile(rf"{_ESCAPE}|(?!--|&&|~~)[^\\\[\]]")
_TOKEN = re.compile(
    rf"""(?P<set>\[\^?+(?:{_IN_A_CLASS.pattern})++\]) | (?P<boundary>\\b(?!\{{)) | {_ESCAPE}
    | (?P<repeat>(?:[*+?]|\{{[0-9]{{1,2}}(?:,[0-9]{{0,2}})?\}})\??(?![*+?{{]))
    | \((?:\?(?:[ims]*:|[ims]+\))|(?!\?)) | [^\\\[{{(*+?]""",
    re.VERBOSE,
)
_REFERENCE = re.compile(r"\$(?:(\$)|\{([0-9])\}|([0-9])(?![0-9A-Za-z_]))|[\\$]")
_ASSIGNED = range(0xD800), range(0xE000, 0x34000), range(0xE0000, 0xE0200)
_UNUSUAL = "a regular expression with unusual syntax"


class _Regex(NamedTuple):
    pattern: str
    groups: int
    has_boundary: bool


def matches(statement: Statement, text: str, pattern: str, flags: str) -> str:
    if not _is_valid(pattern, flags):
        return NULL
    regex = _translated(pattern, flags)
    if regex.has_boundary:
        text = _in_ascii_words(statement, text, pattern)
    return f"regexp_matches({text}, {statement.bind(regex.pattern)})"


def replaced(statement: Statement, text: str, pattern: str, replacement: str, flags: str) -> str:
    if not _is_valid(pattern, flags):
        return NULL
    regex = _translated(pattern, flags)

    def reference(found: re.Match[str]) -> str:
        if found[0] == "$":
            raise Untranslatable("a replacement that names its groups")
        if number := found[2] or found[3]:
            return f"\\{number}" if int(number) <= regex.groups else ""
        return found[1] or "\\\\"

    if regex.has_boundary:
        text = when(
            f"strlen({text}) > length({text})", decline("a word boundary beyond ASCII"), text
        )
    rewrite = _REFERENCE.sub(reference, replacement)
    return (
        f"regexp_replace({text}, {statement.bind(regex.pattern)}, {statement.bind(rewrite)}, 'g')"
    )


def _is_valid(pattern: str, flags: str) -> bool:
    return value_of("REGEX", [Literal(""), Literal(pattern), Literal(flags)]) is not None


def _translated(pattern: str, flags: str) -> _Regex:
    if "x" in flags:
        raise Untranslatable(_UNUSUAL)
    modes = "".join(sorted(set(flags) - {"q"}))
    start = f"(?{modes})" if modes else ""
    if "q" in flags:
        return _Regex(start + "".join(f"\\x{{{ord(letter):x}}}" for letter in pattern), 0, False)
    tokens = list(_TOKEN.finditer(pattern))
    if sum(len(token[0]) for token in tokens) != len(pattern):
        raise Untranslatable(_UNUSUAL)
    return _Regex(
        start + "".join(_token(token[0], bool(token["set"])) for token in tokens),
        sum(token[0] == "(" for token in tokens),
        any(token["boundary"] for token in tokens),
    )


def _token(token: str, is_set: bool) -> str:
    if is_set:
        return "[" + "".join(_members(one) or one for one in _IN_A_CLASS.findall(token[1:-1])) + "]"
    return f"[{members}]" if (members := _members(token)) else token


def _members(token: str) -> str:
    is_class = re.match(r"\\[dDsSwWpP]", token)
    return _written(_ranges(token)) if is_class else ""


def _written(ranges: list[tuple[int, int]]) -> str:
    return "".join(f"\\x{{{first:x}}}-\\x{{{last:x}}}" for first, last in ranges)


@cache
def _ranges(escape: str) -> list[tuple[int, int]]:
    """The code point ranges of a character class, according to Oxigraph's Unicode tables."""
    if escape[1].isupper():
        edges = [-1, *chain.from_iterable(_ranges(escape[:2].lower() + escape[2:])), 0x110000]
        pairs = zip(edges[::2], edges[1::2], strict=True)
        return [(last + 1, first - 1) for last, first in pairs if first - last > 1]
    every = Literal("".join(map(chr, chain(*_ASSIGNED))))
    runs = Literal(f"[^{escape}]*(?:({escape})({escape})*)?")
    ends = value_of("REPLACE", [every, runs, Literal("$1$2\U0010ffff")])
    assert ends is not None
    return [(ord(run[0]), ord(run[-1])) for run in ends.value.split("\U0010ffff") if run]


def _in_ascii_words(statement: Statement, text: str, pattern: str) -> str:
    """Replace non-ASCII letters with "_" for RE2's word boundaries, if the pattern allows it."""
    if not pattern.isascii() or re.search(r"_|\\[pP]|\[[^\]]*[^a-z]-[^A-Z0-9\]]", pattern):
        raise Untranslatable("a word boundary in a regular expression beyond ASCII")
    letters, digits = ([r for r in _ranges(escape) if r[0] > 127] for escape in (r"\w", r"\d"))
    unlike = statement.bind(f"[{_written(digits)}\u017f\u212a]")  # the last two fold to s and k
    masked = f"regexp_replace({text}, {statement.bind(f'[{_written(letters)}]')}, '_', 'g')"
    masked = when(
        f"regexp_matches({text}, {unlike})", decline("a word boundary beyond ASCII"), masked
    )
    return when(f"strlen({text}) > length({text})", masked, text)
