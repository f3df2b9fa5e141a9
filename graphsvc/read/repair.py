"""Narrow repairs for the ways in which repositories break XML. Each repair is reported."""

import re
from collections.abc import Callable, Iterator
from html.entities import html5

from graphsvc.read.namespaces import XML_PREFIXES

_ILLEGAL = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_SURROGATE_PAIR = re.compile(r"&#(5[56]\d{3}|x[dD][89abAB]\w\w);&#(5[67]\d{3}|x[dD][c-fC-F]\w\w);")
_AMPERSAND = re.compile(r"&(?:#([0-9]{1,8}|x[0-9a-fA-F]{1,8});|([A-Za-z][\w.-]{0,40});)?")
_BARE_ANGLE = re.compile(r"<(?![^\W\d]|[/!?])")
_DECLARATION = re.compile(r"\ufeff?<\?xml\s[^<>]*\?>")
_FIRST_TAG = re.compile(r"<[^\W\d][\w.:-]*")
_OPAQUE = re.compile(r"<!--|<!\[CDATA\[")
_XML_ENTITIES = frozenset(["amp", "lt", "gt", "quot", "apos"])

Report = Callable[[str], None]


def repair(text: str, declared_entities: frozenset[str]) -> tuple[str, list[str]]:
    """Mend what can be mended without guessing at structure."""
    repairs: dict[str, None] = {}
    report = repairs.setdefault
    entities = _XML_ENTITIES | declared_entities
    text = _ILLEGAL.sub(lambda found: _without(ord(found[0]), report), text)
    text = "".join(
        run if opaque else _repair_markup(run, entities, report) for run, opaque in _runs(text)
    )
    return _declare_prefixes(text, report), list(repairs)


def _runs(text: str) -> Iterator[tuple[str, bool]]:
    """Alternating runs of markup and of comments or CDATA, where `&` and `<` are legal."""
    at = 0
    while opening := _OPAQUE.search(text, at):
        end = text.find("-->" if opening[0] == "<!--" else "]]>", opening.end())
        if end < 0:
            break
        yield text[at : opening.start()], False
        yield text[opening.start() : end + 3], True
        at = end + 3
    yield text[at:], False


def _repair_markup(text: str, entities: frozenset[str], report: Report) -> str:
    def ampersand(found: re.Match[str]) -> str:
        number, name = found.groups()
        if number:
            code = _code(number)
            return found[0] if code <= 0x10FFFF and _is_legal(code) else _without(code, report)
        if name in entities:
            return found[0]
        if name and f"{name};" in html5:
            report(f"read the undeclared entity &{name}; as in HTML")
            return "".join(f"&#{ord(character)};" for character in html5[f"{name};"])
        report(f"kept the unresolved entity &{name}; as text" if name else "escaped a bare '&'")
        return "&amp;" + found[0][1:]

    text, pairs = _SURROGATE_PAIR.subn(_join_surrogates, text)
    text = _AMPERSAND.sub(ampersand, text)
    text, declarations = _DECLARATION.subn("", text)
    text, angles = _BARE_ANGLE.subn("&lt;", text)
    for count, remark in (
        (pairs, "joined a character written as two surrogates"),
        (declarations, "removed an XML declaration inside the document"),
        (angles, "escaped a bare '<'"),
    ):
        if count:
            report(remark)
    return text


def _code(number: str) -> int:
    return int(number[1:], 16) if number[0] == "x" else int(number)


def _is_legal(code: int) -> bool:
    return not _ILLEGAL.match(chr(code))


def _without(code: int, report: Report) -> str:
    report(f"removed the character U+{code:04X}, which XML forbids")
    return " " if code in (0x0B, 0x0C) else ""  # these two separate words


def _join_surrogates(found: re.Match[str]) -> str:
    try:
        units = b"".join(_code(number).to_bytes(2, "big") for number in found.groups())
        return units.decode("utf-16-be")
    except ValueError:
        return found[0]


def _declare_prefixes(text: str, report: Report) -> str:
    """Declare well-known prefixes that are used and declared nowhere."""
    declarations, markup = "", "".join(run for run, opaque in _runs(text) if not opaque)
    for prefix, namespace in XML_PREFIXES.items():
        used = re.search(rf"<{prefix}:|\s{prefix}:[\w.-]+\s*=", markup)
        if used and f"xmlns:{prefix}" not in markup:
            report(f"declared the missing namespace prefix {prefix}:")
            declarations += f' xmlns:{prefix}="{namespace}"'
    if not declarations:
        return text
    at = 0
    for run, opaque in _runs(text):
        if not opaque and (root := _FIRST_TAG.search(run)):
            return text[: at + root.end()] + declarations + text[at + root.end() :]
        at += len(run)
    return text
