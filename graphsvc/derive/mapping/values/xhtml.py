"""Descriptions that may hold XHTML."""

from html import escape

import nh3

from graphsvc.derive.mapping.values.base import Node
from graphsvc.derive.mapping.values.text import language_of, string
from graphsvc.model.values import RichText
from graphsvc.read.parsing import Element, local_name

_BLOCKS = {"p", "br", "div", "ul", "ol", "li", "blockquote", "h1", "h2", "h3", "h4", "tr", "td"}
_DROPPED_WITH_CONTENT = {"script", "style"}
_ALLOWED = {"p", "br", "ul", "ol", "li", "blockquote", "a", "b", "strong", "i", "em", "sub", "sup"}


def xhtml(node: Node) -> RichText | None:
    if isinstance(node, str) or node.find("*") is None:
        plain, html = string(node), ""
    else:
        plain = string(_content(node, as_html=False))
        html = sanitised(string(_content(node, as_html=True)))
    return RichText(plain, language_of(node), html) if plain else None


def sanitised(html: str) -> str:
    return nh3.clean(
        html,
        tags=_ALLOWED,
        attributes={"a": {"href"}},
        url_schemes={"http", "https", "mailto"},
        url_relative="deny",
    )


def _content(element: Element, as_html: bool) -> str:
    """An element's content as text or HTML. Namespaces are ignored: few files declare XHTML's."""
    write = escape if as_html else str
    parts = [write(element.text or "")]
    for child in element:
        if (
            isinstance(child.tag, str)
            and (name := local_name(child).lower()) not in _DROPPED_WITH_CONTENT
        ):
            inner = _content(child, as_html)
            if not as_html or name not in _ALLOWED:
                parts.append(f" {inner} " if name in _BLOCKS else inner)
            elif name == "br":
                parts.append(f"<br>{inner}")
            else:
                href = f' href="{escape(child.get("href", ""))}"' if name == "a" else ""
                parts.append(f"<{name}{href}>{inner}</{name}>")
        parts.append(write(child.tail or ""))
    return "".join(parts)
