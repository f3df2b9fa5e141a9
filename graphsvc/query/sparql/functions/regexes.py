"""XPath's regular expressions, translated for the `regex` package.

Some common syntax that XPath forbids is accepted too, such as \\b, (?i) and [[:alpha:]].
"""

import re
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

import regex

from graphsvc.query.sparql.functions.character_classes import InvalidRegex, one_character, read_set

_SYNTAX = re.compile(
    r"""(?P<repeat>(?:[*+?]|\{[0-9]{1,9}(?:,[0-9]{0,9})?\})\??)
    | \(\?(?P<on>[ims]*)(?:-(?P<off>[ims]+))?(?P<flags>[:)])
    | (?P<group>\((?:\?P?<(?P<name>[a-zA-Z_]\w*)>|(?!\?)))
    | \\(?P<reference>[1-9][0-9]?) | (?P<other>[|)^$.]|\\[bBAz]) | (?P<wrong>[({])""",
    re.VERBOSE,
)
_SPACE_OR_CLASS = re.compile(r"(\\[^ \t\r\n]|\[(?:\\.|[^\\\]])*+\])|[ \t\r\n]+", re.DOTALL)
_IN_A_REPLACEMENT = re.compile(r"\\([\\$])|\$([0-9]+)|\$\{(\w+)\}|([^\\$]+)|.", re.DOTALL)
_ANY, _ANY_IN_A_LINE = "[\\x00-\U0010ffff]", r"[^\x0a\x0d]"
# With the flag m, a line feed at the very end does not start another line.
LINE_START, LINE_END = r"(?:\A|(?<=\n)(?!\Z))", r"(?:(?=\n)|(?<!\n)\Z)"
START, END = r"\A", r"\Z"
_REPEATS = "*", "+", "?", "{"


class Role(Enum):
    SET = auto()  # matches one character
    STRUCTURE = auto()  # a bracket, a bar or a repetition
    ANCHOR = auto()
    WORD_BOUNDARY = auto()
    BACK_REFERENCE = auto()


class Piece(NamedTuple):
    role: Role
    text: str


class Regex:
    """A regular expression with its flags. Raises InvalidRegex."""

    def __init__(self, pattern: str, flags: str = "") -> None:
        if wrong := set(flags) - set("smixq"):
            raise InvalidRegex(f"there is no flag {min(wrong)!r}")
        self.pieces: list[Piece] = []
        self._is_quoted = "q" in flags
        self._names: list[str | None] = []  # of the groups that capture
        if self._is_quoted:
            self.pieces = [Piece(Role.SET, one_character(c, "i" in flags)) for c in pattern]
        else:
            self._read(_SPACE_OR_CLASS.sub(r"\1", pattern) if "x" in flags else pattern, flags)
        try:
            self._compiled = regex.compile(_start(self.pieces) + _joined(self.pieces), regex.V1)
        except regex.error as error:
            raise InvalidRegex(str(error).partition(" at position")[0]) from None

    def matches(self, text: str) -> bool:
        return self._compiled.search(text) is not None

    def replaced(self, text: str, replacement: str) -> str:
        parts = self.replacement(replacement)
        return self._compiled.sub(
            lambda found: "".join(p if isinstance(p, str) else found[p] or "" for p in parts), text
        )

    def replacement(self, text: str) -> list[str | int]:
        """A replacement as texts and the numbers of groups. Raises InvalidRegex."""
        if self._may_match_nothing:
            raise InvalidRegex("REPLACE takes no pattern that matches an empty string")
        if self._is_quoted:
            return [text]
        parts: list[str | int] = []
        for sign, digits, name, literal in _IN_A_REPLACEMENT.findall(text):
            if name in self._names:
                parts.append(self._names.index(name) + 1)
            elif digits := digits or (name if name.isdecimal() else ""):
                number, rest = _group_number(digits, max(9, len(self._names)))
                parts += [number, rest] if number <= len(self._names) else [rest]
            elif sign or literal:
                parts.append(sign or literal)
            else:
                raise InvalidRegex("in a replacement, write \\$ for $ and \\\\ for \\")
        return parts

    @cached_property
    def _may_match_nothing(self) -> bool:
        nothing = Piece(Role.STRUCTURE, "(?:)")
        pieces = [nothing if one.role is Role.WORD_BOUNDARY else one for one in self.pieces]
        return regex.match(_joined(pieces), "", regex.V1) is not None

    def _read(self, pattern: str, flags: str) -> None:
        at, modes = 0, set(flags)
        enclosing: list[tuple[int, set[str]]] = []  # each open group, and the modes outside it
        while at < len(pattern):
            if not (found := _SYNTAX.match(pattern, at)):
                text, at = read_set(pattern, at, "i" in modes)
                self.pieces.append(Piece(Role.SET, text))
                continue
            at = found.end()
            if found["wrong"]:
                raise InvalidRegex(f"XPath has no {pattern[found.start() :][:3]}")
            if found["repeat"]:
                if not self.pieces or self.pieces[-1].text.startswith(_REPEATS):
                    raise InvalidRegex(f"{found[0]} has nothing to repeat")
                self.pieces.append(Piece(Role.STRUCTURE, found[0]))
            elif found["group"]:
                self._names.append(found["name"])
                enclosing.append((len(self._names), modes))
                self.pieces.append(Piece(Role.STRUCTURE, "("))
            elif found["flags"]:
                if found["flags"] == ":":
                    enclosing.append((0, modes))
                    self.pieces.append(Piece(Role.STRUCTURE, "(?:"))
                modes = (modes | set(found["on"])) - set(found["off"] or "")
            elif found["reference"]:
                number, rest = _group_number(found["reference"], len(self._names))
                if number > len(self._names) or number in dict(enclosing):
                    raise InvalidRegex(f"\\{number} does not follow its group")
                again = f"(?{'i-f' if 'i' in modes else ''}:\\g<{number}>)"
                self.pieces.append(Piece(Role.BACK_REFERENCE, f"(?({number}){again})"))
                at -= len(rest)
            else:
                if found[0] == ")" and enclosing:
                    modes = enclosing.pop()[1]
                self.pieces.append(_sign(found[0], modes))


def _joined(pieces: list[Piece]) -> str:
    return "".join(piece.text for piece in pieces)


def _start(pieces: list[Piece]) -> str:
    """Where a match can start. Without this, `.*word` is tried from every character of a text.

    A pattern that opens with a run of some characters cannot first match in the middle of one.
    """
    texts = [piece.text for piece in pieces] + [""] * 5
    is_in_brackets = texts[0] == "(" and texts[3] == ")" and not texts[4].startswith(_REPEATS)
    at = 1 if is_in_brackets else 0
    is_run = texts[at + 1] in ("*", "+", "*?", "+?") and pieces[at].role is Role.SET
    if not is_run or any(piece.role is Role.BACK_REFERENCE for piece in pieces):
        return ""
    return f"(?:\\G|(?<!{texts[at]}))"


def _sign(sign: str, modes: set[str]) -> Piece:
    match sign:
        case ".":
            return Piece(Role.SET, _ANY if "s" in modes else _ANY_IN_A_LINE)
        case "^" | r"\A":
            return Piece(Role.ANCHOR, LINE_START if sign == "^" and "m" in modes else START)
        case "$" | r"\z":
            return Piece(Role.ANCHOR, LINE_END if sign == "$" and "m" in modes else END)
    return Piece(Role.STRUCTURE if sign in "|)" else Role.WORD_BOUNDARY, sign)


def _group_number(digits: str, most: int) -> tuple[int, str]:
    """As many of the digits as make a number up to `most`, and at least one; and the rest."""
    length = 1
    while length < min(len(digits), 9) and int(digits[: length + 1]) <= most:
        length += 1
    return int(digits[:length]), digits[length:]


translated = lru_cache(maxsize=256)(Regex)
