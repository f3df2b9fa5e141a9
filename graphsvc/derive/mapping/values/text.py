"""Plain strings, text in a language, and numbers."""

import re
import unicodedata
from functools import lru_cache
from itertools import chain, islice

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.language import language_tag
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.model.values import Text
from graphsvc.read.parsing import NOT_IN_XML, XML_LANG, Element, text_of

_MEDIA_TYPE = re.compile(r"[a-z0-9][\w!#$&^.+-]*/[a-z0-9][\w!#$&^.+-]*", re.A)
_FINAL_PUNCTUATION = re.compile(r"(?: [/=]| ?[:;,]|(?<=[^\W\d]{4})\.)$")
_LONGEST_CACHED = 300


def string(node: Node) -> str:
    value = text_of(node)
    return value if value.isascii() else unicodedata.normalize("NFC", value)


def text(node: Node) -> Text | None:
    value = plain(string(node))
    return Text(value, language_of(node)) if value else None


def foreign_text(written: str) -> str:
    """Plain text from a source that is not XML, and so may have any character."""
    return plain(string(NOT_IN_XML.sub(" ", written))) if written else ""


def catalogue_text(node: Node) -> Text | None:
    """Text without the punctuation with which a catalogue leads on to the next subfield."""
    found = text(node)
    value = found and _FINAL_PUNCTUATION.sub("", found.value)
    return found._replace(value=value) if found and value else None


def catalogue_string(node: Node) -> str:
    return _FINAL_PUNCTUATION.sub("", string(node))


def language_of(node: Node) -> str:
    """The language stated on an element or just above it, by `xml:lang` or MODS's `lang`."""
    if isinstance(node, str):
        return ""
    element: Element
    for element in chain([node], islice(node.iterancestors(), 2)):
        if stated := element.get(XML_LANG) or element.get("lang"):
            return language_tag(stated)
    return ""


def integer(node: Node) -> int | None:
    value = text_of(node)
    if value and not re.fullmatch(r"-?[0-9]{1,18}", value):
        raise BadValue(f"{quoted(value)} is not a whole number")
    return int(value) if value else None


def media_type(node: Node) -> str:
    value = text_of(node).partition(";")[0].strip().lower()
    if value and not _MEDIA_TYPE.fullmatch(value):
        raise BadValue(f"{quoted(value)} is not a media type such as application/pdf")
    return value


def folded(value: str) -> str:
    """For comparing and sorting: lower case, without accents or punctuation."""
    return _folded(value) if len(value) > _LONGEST_CACHED else _cached_folded(value)


class _Kept(dict[int, str]):
    """What folding leaves of each character, worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        # Only the accents of Latin, Greek and Cyrillic go: in other scripts the marks are vowels.
        is_accent, is_kept = 0x300 <= code <= 0x36F, unicodedata.category(chr(code))[0] in "LMN"
        self[code] = "" if is_accent else chr(code) if is_kept else " "
        return self[code]


_KEPT = _Kept()


def _folded(value: str) -> str:
    return " ".join(unicodedata.normalize("NFKD", value).translate(_KEPT).casefold().split())


_cached_folded = lru_cache(maxsize=20_000)(_folded)  # names and venues recur
