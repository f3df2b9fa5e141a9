"""What the writers of several formats share."""

import json

from lxml import etree

from graphsvc.export.networks.network import YEARS, Network
from graphsvc.query.sparql.results import Result, Value
from graphsvc.read.parsing import NOT_IN_XML, Element

_TYPES = {str: "string", int: "long", float: "double"}


def type_of(value: Value) -> str:
    return _TYPES[type(value)]


def node_attributes(nodes: Result, besides: list[str]) -> dict[str, str]:
    """The XML Schema type of each column of the nodes."""
    first = nodes.rows[0] if nodes.rows else {}
    return {n: "long" if n in YEARS else type_of(v) for n, v in first.items() if n not in besides}


def about_as_text(network: Network) -> str:
    """What it takes to make the network again, as one line of JSON."""
    return NOT_IN_XML.sub("", json.dumps(network.about, ensure_ascii=False))


def xml_document(root: Element) -> bytes:
    return etree.tostring(root, encoding="utf-8", xml_declaration=True, pretty_print=True)
