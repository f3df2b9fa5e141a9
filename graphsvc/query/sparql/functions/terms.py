"""What all functions share: their error, and the functions that take a term apart or make one."""

from typing import TypeAlias

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode

from graphsvc.query.sparql.algebra import RDF
from graphsvc.store.tables.terms import XSD

Term: TypeAlias = NamedNode | BlankNode | Literal | pyoxigraph.Triple

TRUE, FALSE = Literal(True), Literal(False)
STRING = NamedNode(f"{XSD}string")
BOOLEAN = NamedNode(f"{XSD}boolean")
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_TAGGED = f"{RDF}langString", f"{RDF}dirLangString"


class NoValue(Exception):
    """An expression's error. It fails a FILTER, and leaves the variable of a BIND unbound."""


def boolean(truth: bool) -> Literal:
    return TRUE if truth else FALSE


def literal(term: Term) -> Literal:
    if not isinstance(term, Literal):
        raise NoValue
    return term


def string(term: Term) -> Literal:
    """The term, which must be a string, with or without a language tag."""
    if not isinstance(term, Literal) or not (term.language or term.datatype == STRING):
        raise NoValue
    return term


def plain(term: Term) -> str:
    """The text of a term that must be a string without a language tag."""
    if not isinstance(term, Literal) or term.datatype != STRING:
        raise NoValue
    return term.value


def text_of(term: Term) -> Literal:
    if not isinstance(term, Literal | NamedNode):
        raise NoValue
    return Literal(term.value)


def with_language(text: Term, language: Term) -> Literal:
    try:
        return Literal(plain(text), language=plain(language))
    except ValueError:
        raise NoValue from None


def with_datatype(text: Term, datatype: Term) -> Literal:
    if not isinstance(datatype, NamedNode) or datatype.value in _TAGGED:
        raise NoValue
    return Literal(plain(text), datatype=datatype)


def triple_term(subject: object, predicate: object, object: object) -> pyoxigraph.Triple | None:
    """The triple, or None if one of its terms is missing or cannot stand in its place."""
    if isinstance(subject, NamedNode | BlankNode) and isinstance(predicate, NamedNode):
        return pyoxigraph.Triple(subject, predicate, object) if isinstance(object, Term) else None
    return None


def written(term: Term) -> str:
    """The term in the syntax of SPARQL and Turtle."""
    return f"<<( {term} )>>" if isinstance(term, pyoxigraph.Triple) else str(term)
