"""Statements as Turtle text, which is how they pass between packages.

A *statement* is a line of Turtle without its subject, such as `foaf:name "Ada"`. A *body* is all
the statements about one subject, sorted, one to a line. An empty body means that the node is gone.
"""

import json
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from json.encoder import encode_basestring

from graphsvc.rdf.iris import graph_prefixes

_START_OF_RELATIVE = re.compile(r"<(?=[\w/#.-]++>(?: [;.])?\n)")  # a literal would end in a quote
_LONGEST_TEXT = 3_000_000  # characters; Oxigraph reads no term of more than 16 MB

Node = tuple[str, str]  # a subject and its body


def body_of(statements: Iterable[str]) -> str:
    return "\n".join(sorted(set(statements)))


def literal(value: str, language: str = "") -> str:
    """A string as a Turtle literal. JSON's escapes are all valid in Turtle."""
    quoted = encode_basestring(value[:_LONGEST_TEXT])
    return f"{quoted}@{language}" if language else quoted


def text_of_term(term: str) -> str | None:
    """The text of a quoted literal. None for any other term."""
    if term[0] != '"':
        return None
    text = term[1 : term.rindex('"')]
    return str(json.loads(f'"{text}"')) if "\\" in text else text


def as_turtle(nodes: Iterable[Node], base_url: str) -> str:
    """A compact document, for loading."""
    blocks = [f"BASE <{base_url}>\n", _prefixes(base_url)]
    for subject, body in nodes:
        if body:
            blocks += subject, " ", body.replace("\n", ";"), ".\n"
    return "".join(blocks)


def as_document(bodies: Mapping[str, str], base_url: str) -> str:
    """A document for others to read: a statement to a line, and no relative IRIs."""
    blocks = [_prefixes(base_url)]
    for subject, body in bodies.items():
        blocks += "\n", subject, "\n\t", body.replace("\n", " ;\n\t"), " .\n"
    return f"<{base_url}".join(_START_OF_RELATIVE.split("".join(blocks)))


@lru_cache(maxsize=8)
def _prefixes(base_url: str) -> str:
    return "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in graph_prefixes(base_url).items())
