"""DSpace's `dim` and `xoai` as one flat list, with the names that its librarians use.

A field becomes an element such as `<dspace:dc.contributor.author>`, named in lower case. A
bitstream becomes a `<dspace:file>`, with its bundle, address and format as attributes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import XML_LANG, Element, text_of

_DIM, _XOAI = xml_name("dim:dim"), xml_name("xoai:metadata")
ROOTS = (_DIM, _XOAI)
_NOT_FIELDS = ("bundles", "others", "repository", "license")
_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]$")


class _Field(NamedTuple):
    path: list[str]
    value: str
    about: dict[str, str]  # its language, its authority, and the like


def flatten(root: Element) -> Element:
    fields = list(_of_dim(root) if root.tag == _DIM else _of_xoai(root))
    # A DSpace person entity's ORCID iD is a separate field, with the same authority as the name.
    orcids = {
        field.about["authority"]: field.value
        for field in fields
        if field.path == ["person", "identifier", "orcid"] and field.about.get("authority")
    }
    flat = etree.Element(xml_name("dspace:item"))
    for path, value, about in fields:
        name = re.sub(r"[^a-z0-9.-]", "_", ".".join(path).lower())
        element = etree.SubElement(
            flat, xml_name(f"dspace:{name}" if name[:1].isalpha() else "dspace:_")
        )
        element.text = value
        element.set(XML_LANG, about.get("lang", ""))
        authority = about.get("authority", "")
        if orcid := _ORCID.search(about.get("orcid_id") or orcids.get(authority, authority)):
            element.set("orcid", f"https://orcid.org/{orcid[0]}")
    for about in _bitstreams(root):
        etree.SubElement(flat, xml_name("dspace:file"), about)
    return flat


def _of_dim(root: Element) -> Iterator[_Field]:
    for field in root.iter("{*}field"):
        path = list(filter(None, map(field.get, ("mdschema", "element", "qualifier"))))
        yield _Field(path, text_of(field), dict(field.items()))


def _of_xoai(root: Element) -> Iterator[_Field]:
    for schema in root.iterchildren("{*}element"):
        if schema.get("name") not in _NOT_FIELDS:
            yield from _under(schema, [])
    for status in root.iterfind("{*}element[@name='others']/{*}element[@name='access-status']"):
        about = _fields(status)
        yield _Field(["others", "access-status"], about.get("value", ""), {})
        yield _Field(["others", "access-status", "embargo"], about.get("embargo", ""), {})


def _under(element: Element, path: list[str]) -> Iterator[_Field]:
    """Yield the xoai fields under an element.

    The innermost element's name is the language. The fields after a value describe that value.
    """
    name, found = element.get("name", ""), list[_Field]()
    for field in element.iterchildren("{*}field"):
        if field.get("name") == "value":
            found.append(_Field(path, text_of(field), {"lang": name}))
        elif found:
            found[-1].about[field.get("name", "")] = text_of(field)
    yield from found
    for inner in element.iterchildren("{*}element"):
        yield from _under(inner, [*path, name])


def _bitstreams(root: Element) -> Iterator[dict[str, str]]:
    for bundle in root.iterfind("{*}element[@name='bundles']/{*}element"):
        for bitstream in bundle.iterfind("{*}element/{*}element[@name='bitstream']"):
            fields = _fields(bitstream)
            about = {key: fields.get(key, "") for key in ("url", "format", "description")}
            yield about | _access(bitstream) | {"bundle": _fields(bundle).get("name", "")}


def _access(bitstream: Element) -> dict[str, str]:
    """A file's access, from the policy that lets anyone read it for longest."""
    policies = list(map(_fields, bitstream.iterfind("{*}element[@name='resourcePolicies']/*")))
    periods = [
        (policy.get("start-date", ""), policy.get("end-date", ""))
        for policy in policies
        if policy.get("group") == "Anonymous" and policy.get("action") == "READ"
    ]
    if not periods:
        return {"access": "restrictedAccess"} if policies else {}
    last = max(end or "9999" for _, end in periods)
    start, end = min(period for period in periods if (period[1] or "9999") == last)
    return {"access": "embargoedAccess" if start else "openAccess", "from": start, "until": end}


def _fields(element: Element) -> dict[str, str]:
    return {field.get("name", ""): text_of(field) for field in element.iterchildren("{*}field")}
