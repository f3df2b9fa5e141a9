"""Reads a query's BASE and PREFIX declarations, and its variables, IRIs and literals."""

import re
from collections.abc import Mapping
from typing import Any

from pyoxigraph import Literal, NamedNode, RdfFormat, Variable, parse

from graphsvc.query.sparql.algebra import Constant
from graphsvc.query.sparql.parser.tokens import Tokens
from graphsvc.store.tables.terms import XSD

IRIS = "iri", "name"
NUMERALS = "integer", "decimal", "double"
CONSTANTS = *IRIS, *NUMERALS, "string", "TRUE", "FALSE"


class Terms:
    def __init__(self, query: str, base_url: str, prefixes: Mapping[str, str]) -> None:
        self.tokens, self.base, self._prefixes = Tokens(query), base_url, dict(prefixes)
        self.has_new_terms = False

    def prologue(self) -> None:
        tokens = self.tokens
        while True:
            if tokens.accept("BASE"):
                self.base = self._reference().value
            elif tokens.accept("PREFIX"):
                prefix, colon, rest = tokens.text.partition(":")
                if tokens.kind != "name" or not colon or rest:
                    tokens.unexpected("a prefix ends in a colon")
                tokens.take()
                self._prefixes[prefix] = self._reference().value
            elif tokens.accept("VERSION"):
                self.string()
            else:
                return

    def variable(self) -> str:
        at, name = self.tokens.start, self.tokens.expect("variable")[1:]
        try:
            return name if name.isascii() else Variable(name).value
        except ValueError:
            self.tokens.fail("a variable cannot have this name", at)

    def iri(self) -> NamedNode:
        tokens = self.tokens
        if tokens.kind != "name":
            return self._reference()
        at, (prefix, _, local) = tokens.start, tokens.take().partition(":")
        if prefix not in self._prefixes:
            if tokens.query.startswith("//", tokens.last_end):
                tokens.fail("write an IRI between < and >", at)
            name = prefix[:40]
            tokens.fail(
                f'the prefix "{name}:" is unknown. Declare it with PREFIX {name}: <...>', at
            )
        try:
            return NamedNode(self._prefixes[prefix] + local.replace("\\", ""))
        except ValueError:
            tokens.fail("this IRI is not valid", at)

    def constant(self) -> Constant:
        tokens = self.tokens
        if tokens.kind in NUMERALS:
            datatype = NamedNode(XSD + tokens.kind)
            return Literal(tokens.take(), datatype=datatype)
        if tokens.kind in ("TRUE", "FALSE"):
            return Literal(tokens.take().lower() == "true")
        if tokens.kind != "string":
            return self.iri()
        text = self.string()
        if tokens.accept("^^"):
            return Literal(text, datatype=self.iri())
        if tokens.kind != "language":
            return Literal(text)
        self.has_new_terms |= "--" in tokens.text
        literal: Literal = self._as_turtle(
            f"{Literal(text)}{tokens.text}", "this language tag is not valid"
        )
        return literal

    def string(self) -> str:
        token = self.tokens.text
        if self.tokens.kind == "string" and "\\" in token:
            fault = "this string has an unknown escape; write \\\\ for a backslash"
            return str(self._as_turtle(token, fault).value)
        quotes = 3 if token.startswith(('"""', "'''")) else 1
        return self.tokens.expect("string")[quotes:-quotes]

    def _reference(self) -> NamedNode:
        if self.tokens.kind != "iri":
            self.tokens.unexpected()
        try:
            iri = NamedNode(self.tokens.text[1:-1])
        except ValueError:  # it is relative, or has an escape
            iri = self._as_turtle(self.tokens.text, "this IRI is not valid")
        else:
            self.tokens.take()
        return iri

    def _as_turtle(self, term: str, fault: str) -> Any:
        """Take a token, and read its term with the Turtle parser, whose syntax is the same."""
        try:
            [quad] = parse(f"<s> <p> {term} .", RdfFormat.TURTLE, base_iri=self.base)
        except (SyntaxError, ValueError, MemoryError):
            self.tokens.fail(fault)
        self.tokens.take()
        return quad.object


def unescaped(query: str) -> str:
    """The query with every escape such as \\u00e9 replaced by its character."""

    def character(escape: re.Match[str]) -> str:
        point = int(escape[1] or escape[2], 16)
        return escape[0] if point > 0x10FFFF or 0xD800 <= point < 0xE000 else chr(point)

    return re.sub(r"\\u([0-9a-fA-F]{4})|\\U([0-9a-fA-F]{8})", character, query)
