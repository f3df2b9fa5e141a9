"""The syntax tree of a query, from tree-sitter, which takes a fraction of a millisecond."""

import re
import warnings
from collections.abc import Iterator
from functools import cache

import tree_sitter_sparql
from tree_sitter import Language, Node, Parser

_STRING = b"|".join(
    rb"%b{3}(?:[^%b\\]|\\.|%b(?!%b{2}))*+%b{3}|%b(?:[^%b\\\r\n]|\\.)*+%b" % ((quote,) * 8)
    for quote in (b'"', b"'")
)
_NAME = rb"(?:[\w\x80-\xff:%-]|\\.|\.++(?=[\w\x80-\xff:%\\-]))"
_TOKEN = re.compile(
    rb"""(?P<comment>\#[^\r\n]*+) | (?P<string>%b) | <[^<>"{}|^`\x00-\x20]*+>
    | (?P<variable>[?$][\w\x80-\xff]++) | @[a-zA-Z0-9-]++ | (?P<blank>_:(?:(?!:)%b)++)
    | (?P<name>(?:[a-zA-Z\x80-\xff][\w\x80-\xff.-]{0,200}+)?:(?:(?![-.])%b++)?) | (?P<word>\w++)"""
    % (_STRING, _NAME, _NAME),
    re.VERBOSE | re.DOTALL,
)
# The grammar accepts these keywords only in this letter case.
_SPELT = b"GROUP_CONCAT SEPARATOR isIRI isURI isBLANK isLITERAL isNUMERIC sameTerm"
_KEYWORDS = {word.lower(): word for word in _SPELT.split()}


class Syntax:
    """A query's syntax tree. The grammar fails on some valid tokens, so it parses a simpler copy.

    That text has the same length, and every token is read from the original.
    """

    def __init__(self, query: str) -> None:
        self.source = query.encode(errors="replace")
        self._plain = _TOKEN.sub(_simplified, self.source)
        self.root = _parser().parse(self._plain).root_node
        if self.root.has_error:  # the grammar allows no path after a semicolon inside [ ]
            self.root = _parser().parse(_blanked(self._plain)).root_node

    def bracketed(self, node: Node) -> list[Node] | None:
        """The property list inside a blank node's square brackets; None if it is not valid."""
        inside = self._plain[node.start_byte + 1 : node.end_byte - 1]
        if node.type != "anon" or not inside.strip():
            return parts(node)
        found = _parser().parse(b"ASK{".ljust(node.start_byte) + b"[%b]}" % _blanked(inside))
        own = found.root_node.named_descendant_for_byte_range(node.start_byte, node.end_byte)
        return None if found.root_node.has_error or own is None else parts(own)

    def text(self, node: Node) -> str:
        return self.source[node.start_byte : node.end_byte].decode(errors="replace")


def prefixed_names(query: str) -> Iterator[tuple[int, str, bool]]:
    """Each prefixed name's byte offset, its prefix, and whether it is in a PREFIX declaration."""
    last = b""
    for token in _TOKEN.finditer(query.encode(errors="replace")):
        if token["name"]:
            yield token.start(), token[0].partition(b":")[0].decode(), last == b"prefix"
        last = last if token["comment"] else token[0].lower()


def parts(node: Node, *types: str) -> list[Node]:
    """The node's children of the given types; by default, all but keywords and punctuation."""
    if types:
        return [child for child in node.children if child.type in types]
    return node.named_children


def _blanked(plain: bytes) -> bytes:
    """The text with everything between square brackets replaced by spaces."""
    text, depth, start = bytearray(plain), 0, 0
    for bracket in re.finditer(rb"[\[\]]", plain):
        depth += 1 if bracket[0] == b"[" else -1
        if bracket[0] == b"[" and depth == 1:
            start = bracket.end()
        elif bracket[0] == b"]" and depth == 0:
            text[start : bracket.start()] = b" " * (bracket.start() - start)
    return bytes(text)


def _simplified(token: re.Match[bytes]) -> bytes:
    text = token[0]
    match token.lastgroup:
        case "comment":
            return b" " * len(text)
        case "string":
            return b'"' + b"x" * (len(text) - 2) + b'"'
        case "variable":
            return b"?" + b"x" * (len(text) - 1)
        case "name":
            colon = text.index(b":")
            return b"x" * colon + b":" + b"x" * (len(text) - colon - 1)
        case "blank":
            return b"_:" + b"x" * (len(text) - 2)
        case "word":
            return _KEYWORDS.get(text.lower(), text)
    return text.replace(b"[", b"x").replace(b"]", b"x")


@cache
def _parser() -> Parser:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return Parser(Language(tree_sitter_sparql.language()))  # a raw pointer, which is deprecated
