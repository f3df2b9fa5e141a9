"""Classification codes."""

import re

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.text import language_of, string
from graphsvc.model.values import Subject, Text

JEL, ANZSRC = "jel", "anzsrc"
_JEL_CODE = re.compile(r"(?<![A-Za-z0-9])[A-RYZ][0-9]{1,2}(?![A-Za-z0-9])", re.I)
_JEL_IN_KEYWORD = re.compile(r"(?:info:eu-repo/classification/jel/|jel\W+)[A-Z][0-9]", re.I)


def keyword(node: Node) -> Subject | list[Subject] | None:
    value = string(node)
    if _JEL_IN_KEYWORD.match(value):
        return jel(value.rpartition("/")[2])
    return Subject(Text(value, language_of(node))) if any(map(str.isalnum, value)) else None


def jel(node: Node) -> list[Subject]:
    """Read one or several JEL codes, as in "E52; E58" and "E52 - Monetary Policy"."""
    value = string(node)
    # What follows a code and its label, as in "E5 - Money, M2 and the G7", is not a code.
    listed = (
        re.match(r"(?:jel\W*)?(?:[A-Z]\d{1,2}\b(?:\W|and )*)*", part.strip(), re.I)
        for part in value.split(";")
    )
    codes = (
        _JEL_CODE.findall(" ".join(part[0] for part in listed if part))
        or _JEL_CODE.findall(value)[:1]
        or re.findall(r"^[A-RYZ]$", value, re.I)
    )
    if value and not codes:
        raise BadValue(f"{quoted(value)} is not a JEL code such as E52")
    return [Subject(Text(code), JEL, code) for code in map(str.upper, codes)]


def keyword_list(node: Node) -> list[Subject]:
    """Split keywords at semicolons, or at commas if there is no semicolon."""
    words = string(node).rstrip(".").split(";" if ";" in string(node) else ",")
    return [Subject(Text(word.strip())) for word in words if any(map(str.isalnum, word))]


def jel_list(node: Node) -> list[Subject]:
    """Read JEL codes at any level, as in "Q, Q5, Q54", or one code with its label."""
    codes = re.findall(r"\w+", string(node).upper())
    if not all(re.fullmatch(r"[A-RYZ][0-9]{0,2}", code) for code in codes):
        return jel(node)
    return [Subject(Text(code), JEL, code) for code in codes]


def classification(node: Node) -> Subject | list[Subject] | None:
    """A class in the scheme that the element or its parent names; without one, a keyword."""
    if isinstance(node, str) or not (code := string(node)):
        return []
    parent = node.getparent()
    holders = [node] if parent is None else [node, parent]
    stated = [holder.get(name, "") for holder in holders for name in ("authority", "authorityURI")]
    if JEL in " ".join(stated).lower():
        return jel(node)
    scheme = string(next(filter(str.strip, stated), "")).lower()
    if not scheme or (parent is not None and str(parent.tag).endswith("}subject")):
        return keyword(node)
    label = string(node.get("displayLabel", ""))
    scheme = scheme.removeprefix("info:eu-repo/classification/")
    return [Subject(Text(label, language_of(node)) if label else Text(code), scheme, code)]
