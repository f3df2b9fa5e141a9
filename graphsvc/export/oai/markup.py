"""Writes XML as text, so that each record declares its own namespaces and can be cut out whole.

Any plain string is escaped. Only what `element` returns counts as markup.
"""

import re
from collections.abc import Iterable
from typing import TypeAlias

from graphsvc.model.values import Text
from graphsvc.read.namespaces import XML_PREFIXES
from graphsvc.read.parsing import NOT_IN_XML

_SPECIAL = re.compile(rf"""[&<>"\t\n\r]|{NOT_IN_XML.pattern}""")
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {
    c: f"&#{ord(c)};" for c in "\t\n\r"
}


class Markup(str):
    __slots__ = ()


Content: TypeAlias = "str | Iterable[Content] | None"
Attributes: TypeAlias = dict[str, str | None] | None


def element(
    name: str, *content: Content, attributes: Attributes = None, **more: str | None
) -> Markup:
    """An element, or nothing at all if it would be empty. Empty attributes are left out too."""
    inner = _joined(content)
    return Markup(f"<{name}{_listed(attributes, more)}>{inner}</{name}>" if inner else "")


def empty_element(name: str, **attributes: str | None) -> Markup:
    return Markup(f"<{name}{_listed(None, attributes)}/>")


def in_language(name: str, text: Text | None, **attributes: str | None) -> Markup:
    """An element with a text, and with its language if that is known."""
    value, language = text or ("", "")
    return element(name, value, attributes={"xml:lang": language, **attributes})


def root_of(prefix: str, namespace: str, schema: str, **others: str) -> dict[str, str | None]:
    """The attributes that declare a document's namespace and schema, and any other namespaces."""
    declared = {prefix: namespace, **others, "xsi": XML_PREFIXES["xsi"]}
    names = {f"xmlns:{name}".rstrip(":"): iri for name, iri in declared.items()}
    return {**names, "xsi:schemaLocation": f"{namespace} {schema}"}


def _joined(content: Iterable[Content]) -> str:
    return "".join(
        [
            part
            if type(part) is Markup
            else _escaped(part)
            if isinstance(part, str)
            else _joined(part)
            for part in content
            if part
        ]
    )


def _listed(attributes: Attributes, more: dict[str, str | None]) -> str:
    named = attributes | more if attributes else more
    return "".join([f' {name}="{_escaped(value)}"' for name, value in named.items() if value])


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ESCAPES.get(found[0], ""), text)
