"""What the writers of XML formats share."""

from lxml import etree

from graphsvc.reading.parsing import Element
from graphsvc.sparql.results import Result

_TYPES = {str: "string", int: "long", float: "double"}


def node_attributes(nodes: Result, besides: list[str]) -> dict[str, str]:
    """The XML Schema type of each column of the nodes."""
    first = nodes.rows[0] if nodes.rows else {}
    return {name: _TYPES[type(value)] for name, value in first.items() if name not in besides}


def xml_document(root: Element) -> bytes:
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
