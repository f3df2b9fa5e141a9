"""Refuses the queries that would make an external engine reach beyond the graph.

That engine may cut a text into other tokens than our parser does. So Oxigraph's parser, which needs
no spaces around keywords, is asked as well.
"""

import re
from itertools import pairwise
from typing import Any

from pyoxigraph import Store

from graphsvc.query.sparql.algebra import Query, calls
from graphsvc.query.sparql.parser.groups import NO_SERVICE
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.stores import Stores
from graphsvc.system.errors import QueryError

_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00([46][1-9a-fA-F]|[57][0-9aA])")
_SERVICE = re.compile("service", re.I | re.A)
_FROM = re.compile("from", re.I | re.A)
_READ_DIFFERENTLY = re.compile(r"\\(?:u|U0000)00[0-7]|\r(?!\n)")
_BEFORE_ARGUMENTS = re.compile(
    r"(?=(>|:(?:[\w.:%-]|[^\x00-\x7f]|\\.)*+)(?:\s|#[^\r\n]*+)*+\()",
)
_XSD = r"<http://www\.w3\.org/2001/XMLSchema#"
_TYPES = "boolean|dateTime|date|decimal|double|float|integer|string"
_CAST = re.compile(rf"{_XSD}(?:{_TYPES})>")
_PREFIXED_CAST = re.compile(rf"(?<=[\s(),=<>!&|+*/])(?:\d*-)?xsd:(?:{_TYPES})")
_OTHER_XSD = re.compile(rf"xsd:\s*+(?:#|(?!{_XSD}>)<)")
_NO_SEARCH = (
    "Text search is not available in SPARQL here: queries go to an external engine,"
    " which does not have the search index. Use /search."
)


def screened(stores: Stores, query: Query, text: str) -> str:
    """The query's text for an external engine, without a FROM that selects the data."""
    if calls(query.select, *stores.functions):
        raise QueryError("refused", _NO_SEARCH)
    if Request(text).selects_data(query, stores.base_url):
        for start, end in (clause.span for clause in query.dataset):
            text = text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]
    options = {"base_iri": stores.base_url, "prefixes": dict(stores.prefixes)}
    try:
        refuse_service(text, **options)
    except SyntaxError:
        raise QueryError("refused", NO_SERVICE) from None
    refuse_for_another_engine(text, **options)
    return text


def refuse_service(query: str, **options: Any) -> None:
    """Raise if the query has a SERVICE clause, which an engine would follow to any address.

    Only a parser itself knows where it sees a keyword: Oxigraph's takes `trueSERVICE:x{}` as four
    tokens. So it is given the query with the word misspelt. That is harmless in a string, a name
    or a comment, and a syntax error exactly where the word was the keyword.
    """
    query = _ESCAPED_LETTER.sub(lambda found: chr(int(found[1], 16)), query)
    if not _SERVICE.search(query):
        return
    try:
        Store().query(_SERVICE.sub(lambda word: word[0][:-2] + "q" + word[0][-1], query), **options)
    except SyntaxError as error:
        try:
            Store().query(re.sub(r"(?ia)service(\s*silent)?", "GRAPH", query), **options)
        except SyntaxError:
            raise error from None
        raise QueryError("refused", NO_SERVICE) from None


def refuse_for_another_engine(query: str, **options: Any) -> None:
    """Raise if the query has FROM, a non-standard function, or text that engines read differently.

    Virtuoso, for example, fetches what FROM names, and has functions that reach beyond the graph.
    As for SERVICE, the parser is asked. A "!" after a name is harmless in a string or a
    comment, and a syntax error between a function's IRI and its arguments.
    """
    if _READ_DIFFERENTLY.search(query):
        raise QueryError(
            "refused", "Engines differ on \\u escapes of ASCII, and on a lone CR: use none."
        )
    calls = {found.end(1) for found in _BEFORE_ARGUMENTS.finditer(query)}
    for cast in [_CAST] if _OTHER_XSD.search(query) else [_CAST, _PREFIXED_CAST]:
        calls -= {found.end() for found in cast.finditer(query)}
    pieces = (query[start:end] for start, end in pairwise([0, *sorted(calls), len(query)]))
    for probe, refusal in (
        (_FROM.sub(lambda word: word[0][:2] + "q" + word[0][3], query), "FROM is not allowed."),
        ("!".join(pieces), "An IRI before a bracket is a function, and only SPARQL's own may run."),
    ):
        try:
            if probe != query:
                Store().query(probe, **options)
        except SyntaxError:
            raise QueryError("refused", refusal) from None
