"""Reads what someone has typed into a tree. It never fails: what is no syntax is taken as words."""

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias, TypeGuard

from graphsvc.store.search.identifiers import SPACED
from graphsvc.store.search.words import Phrase, spellings, terms

FIELDS = ("author", "title", "venue", "subject", "institution", "affiliation", "year")
_SYNONYMS = {"journal": "venue", "series": "venue", "keyword": "subject", "jel": "subject"}
_SYNONYMS["department"] = "affiliation"
LONGEST_TEXT = 1000
_MOST_PARTS, _DEEPEST, _SHORTEST_PREFIX = 40, 10, 2
_TOKEN = re.compile(
    rf"""(?P<minus>(?<![^\s(])-(?=[^\s-]))
    |(?P<field>(?i:{"|".join([*FIELDS, *_SYNONYMS])}):)
    |["“„](?P<quoted>[^"“”]*)["“”]?
    |(?P<sign>[()]|(?:OR|AND|NOT)(?![^\s("“„]))
    |[<\[{{]*+(?P<bare>(?-x:{SPACED})
      |[^\s"“„,;|+&()/0-9:.]*+[0-9:.][^\s"“„,;|+&()/]*+/[^\s"“„]+  # an address, a DOI or the like
      |[^\s"“„,;/|+&()]+)""",
    re.X,
)
_YEARS = re.compile(r"([0-9]{4})?(\.\.|[-–])?([0-9]{4})?")


class Words(NamedTuple):
    """A word, a phrase or an identifier, in one field or in any."""

    text: str
    field: str = ""
    is_prefix: bool = False  # whether its last word is only the start of one
    start: int = 0  # where it stands in what was typed

    @property
    def phrase(self) -> Phrase:
        stems = terms(self.text)
        return (*stems[:-1], f"{spellings(self.text)[-1]}*") if self.is_prefix else tuple(stems)


class Years(NamedTuple):
    first: int
    last: int


class Not(NamedTuple):
    part: "Clause"


class All(NamedTuple):
    parts: list["Clause"]


class Either(NamedTuple):
    parts: list["Clause"]


Clause: TypeAlias = Words | Years | Not | All | Either


def parse(text: str) -> All:
    """OR joins its two neighbours, and AND binds more tightly still. Stray signs are ignored."""
    return _Parser(text[:LONGEST_TEXT]).sequence("", 0)


def is_plain(clause: Clause | None) -> TypeGuard[Words]:
    """Whether it is words that may stand in any field."""
    return isinstance(clause, Words) and not clause.field


def wanted(clause: Clause) -> Iterator[Words]:
    """The words that a hit may have, so those that are not excluded."""
    if isinstance(clause, Words):
        yield clause
    elif isinstance(clause, All | Either):
        yield from (words for part in clause.parts for words in wanted(part))


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or ""
        value, start = found[kind], found.start(kind)
        # A DOI or an address may have brackets of its own, and be followed by those of the search.
        unopened = value.count(")") - value.count("(") if kind == "bare" else 0
        closing = min(max(unopened, 0), len(value) - len(value.rstrip(")")))
        yield _Token(kind, value[: len(value) - closing], start)
        yield from [_Token("sign", ")", start)] * closing


class _Parser:
    def __init__(self, text: str) -> None:
        self._ahead, self._room = [*_tokens(text)][::-1], _MOST_PARTS

    def sequence(self, field: str, depth: int) -> All:
        parts = []
        while self._ahead and not (self._takes(")") and depth):
            if part := self._joined("OR", field, depth):
                parts.append(part)
        return All(parts)

    def _joined(self, sign: str, field: str, depth: int) -> Clause | None:
        found = []
        while True:
            found.append(
                self._joined("AND", field, depth) if sign == "OR" else self._one(field, depth)
            )
            if not self._takes(sign):
                break
        parts = [part for part in found if part]
        if len(parts) < 2:
            return next(iter(parts), None)
        return Either(parts) if sign == "OR" else All(parts)

    def _one(self, field: str, depth: int) -> Clause | None:
        if not self._ahead or self._ahead[-1][:2] in (
            ("sign", ")"),
            ("sign", "OR"),
            ("sign", "AND"),
        ):
            return None
        token = self._ahead.pop()
        if token.kind in ("bare", "quoted"):
            return self._words(token, field)
        if depth >= _DEEPEST:
            return None
        if token.kind == "field":
            return self._in_field(token, depth + 1)
        if token.text == "(":
            group = self.sequence(field, depth + 1)
            return group if group.parts[1:] else next(iter(group.parts), None)
        return Not(part) if (part := self._one(field, depth + 1)) else None

    def _in_field(self, label: _Token, depth: int) -> Clause | None:
        """After a space, as in a pasted "The author: a life", the label may be a word too."""
        name, before = label.text[:-1].lower(), list(self._ahead)
        as_a_word = Words(label.text[:-1], start=label.start)
        if not (part := self._one(_SYNONYMS.get(name, name), depth)):
            return as_a_word
        if before[-1].kind == "bare" and before[-1].start > label.start + len(label.text):
            return Either([part, All([as_a_word, Words(before[-1].text, start=before[-1].start)])])
        return part

    def _words(self, token: _Token, field: str) -> Clause | None:
        if not (words := spellings(token.text)) or not self._room:
            return None
        self._room -= 1
        if field == "year":
            if not (found := _YEARS.fullmatch(token.text)) or (found[3] and not found[2]):
                return All([Words("year", start=token.start), Words(token.text, start=token.start)])
            first, last = found[1] or 0, found[3] or (9999 if found[2] else found[1])
            return Years(*sorted(map(int, (first, last))))
        is_prefix = token.text.endswith("*") and len(words[-1]) >= _SHORTEST_PREFIX
        return Words(token.text, field, is_prefix, token.start)

    def _takes(self, sign: str) -> bool:
        if is_next := bool(self._ahead) and self._ahead[-1][:2] == ("sign", sign):
            self._ahead.pop()
        return is_next
