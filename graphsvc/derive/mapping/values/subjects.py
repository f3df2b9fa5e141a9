"""Classification codes."""

import re

from graphsvc.derive.mapping.values.base import BadValue, Node, quoted
from graphsvc.derive.mapping.values.text import language_of, string
from graphsvc.model.values import Subject, Text
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import local_name

JEL, ANZSRC = "jel", "anzsrc"
_JEL_CODE = re.compile(r"(?<![A-Za-z0-9])[A-RYZ][0-9]{1,2}(?![A-Za-z0-9])", re.I)
_JEL_IN_KEYWORD = re.compile(r"(?:info:eu-repo/classification/jel/|jel\W+)[A-Z][0-9]", re.I)
_CODE = re.compile(r"[\w.-]{1,40}")
_WITH_SCHEME = re.compile(
    r"(?:info:eu-repo/classification/)?"
    r"(ddc|udc|lcc|msc|ndc|pacs)[:/] ?([A-Z]{0,3}\d[\w.-]*(?<!\.))",
    re.I,
)
_SAME_SCHEME = {"uka.se": "hsv"}  # Sweden's national subjects, under their keeper's two names
_HREF = xml_name("xlink:href")


def keyword(node: Node) -> Subject | list[Subject] | None:
    value = string(node)
    if _JEL_IN_KEYWORD.match(value):
        return jel(value.rpartition("/")[2])
    if coded := _coded(node, value):
        return coded
    return Subject(Text(value, language_of(node))) if any(map(str.isalnum, value)) else None


def _coded(node: Node, value: str) -> Subject | None:
    """A class, where a keyword is a scheme's code or has one beside it."""
    if found := _WITH_SCHEME.fullmatch(value):
        return Subject(Text(found[2]), found[1].lower(), found[2])
    if isinstance(node, str):
        return None
    parent, name = node.getparent(), local_name(node)
    scheme = node.get("subjectScheme") or name.rpartition(".")[2]
    code = node.get("classificationCode", "")
    if name == "topic" and parent is not None and node.getnext() is None:  # DiVA's narrowest
        scheme, code = parent.get("authority", ""), parent.get(_HREF, "")
    scheme, label = string(scheme).lower(), Text(value, language_of(node))
    if not code and (found := _WITH_SCHEME.match(f"{scheme}:{value}")):
        code = found[2]
        label = label._replace(value=value[len(code) :].strip(" -:") or code)
    if scheme not in ("", "subject") and _CODE.fullmatch(code) and value:
        return Subject(
            label if label.value != code else Text(code), _SAME_SCHEME.get(scheme, scheme), code
        )
    return None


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
