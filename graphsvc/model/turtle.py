"""Writes statements as Turtle: for Oxigraph's bulk loader, for resource maps and for digests."""

from collections.abc import Iterable
from functools import lru_cache
from json.encoder import encode_basestring  # JSON's escapes are all valid in Turtle

from graphsvc.model.iris import graph_prefixes
from graphsvc.model.statements import INTEGER, LINK, NAME, TYPE, Node, Statement


def lines(statements: Iterable[Statement], base_url: str = "") -> list[str]:
    """Each statement as its predicate and its object. Without `base_url`, paths stay relative."""
    found = []
    for statement in statements:
        predicate, value, type = statement.predicate, statement.value, statement.type
        if type == LINK:
            value = f"<{value}>" if ":" in value else f"<{base_url}{value}>"
        elif not type:
            value = encode_basestring(value)
        elif type[0] == "@":
            value = encode_basestring(value) + type
        elif type not in (NAME, INTEGER):
            value = f"{encode_basestring(value)}^^{type}"
        found.append(f"{'a' if predicate == TYPE else predicate} {value}")
    return found


def canonical_text(statements: Iterable[Statement]) -> str:
    """The one text of a set of statements. Published digests rest on it, so it never changes."""
    return "\n".join(sorted(lines(statements)))


def for_loading(nodes: Iterable[Node], base_url: str) -> str:
    blocks = (f"<{node}> {';'.join(lines(about))}.\n" for node, about in nodes if about)
    return "".join([f"BASE <{base_url}>\n", _prefixes(base_url), *blocks])


def for_reading(nodes: Iterable[Node], base_url: str) -> str:
    """A document for others to read: a statement to a line, classes first, and no relative IRIs."""
    blocks = [_prefixes(base_url)]
    for node, statements in nodes:
        body = " ;\n\t".join(sorted(lines(statements, base_url)))
        blocks.append(f"\n<{node if ':' in node else base_url + node}>\n\t{body} .\n")
    return "".join(blocks)


@lru_cache(maxsize=8)
def _prefixes(base_url: str) -> str:
    return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in graph_prefixes(base_url).items())
