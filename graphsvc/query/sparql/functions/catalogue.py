"""Every function by its name, with the number of arguments that it takes."""

import random
import sys
import uuid
from collections.abc import Callable
from functools import partial

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode

from graphsvc.query.sparql.functions import strings, terms
from graphsvc.query.sparql.functions.casts import CASTS
from graphsvc.query.sparql.functions.comparisons import ORDERS, equal, ordered
from graphsvc.query.sparql.functions.dates import FIELDS, moment_of
from graphsvc.query.sparql.functions.extensions import ask_oxigraph
from graphsvc.query.sparql.functions.numbers import as_term, number_of
from graphsvc.query.sparql.functions.terms import Term, boolean, literal

NEW_TERM_FUNCTIONS = "TRIPLE", "STRLANGDIR"  # they make terms that RDF 1.1 does not have
_NAMES_BY_ARITY = {
    (0, 0): "RAND NOW UUID STRUUID",
    (0, 1): "BNODE",
    (1, 1): """STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE
        ENCODE_FOR_URI YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384
        SHA512 ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC
        LANGDIR HASLANG HASLANGDIR ISTRIPLE SUBJECT PREDICATE OBJECT""",
    (2, 2): """LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM
        ADJUST""",
    (2, 3): "SUBSTR REGEX",
    (3, 3): "IF TRIPLE STRLANGDIR",
    (3, 4): "REPLACE",
    (0, sys.maxsize): "CONCAT COALESCE",
}
# The least and the most arguments of each function that is a keyword.
ARITIES = {name: arity for arity, names in _NAMES_BY_ARITY.items() for name in names.split()}


def _field(name: str, term: Term) -> Term:
    if (moment := moment_of(term)) and FIELDS.index(name) < len(moment.fields):
        return as_term(moment.fields[FIELDS.index(name)])
    return ask_oxigraph(name, term)


def _zone(term: Term) -> Term:
    return Literal(moment.zone) if (moment := moment_of(term)) else ask_oxigraph("TZ", term)


def _is(kind: type, term: Term) -> Literal:
    return boolean(isinstance(term, kind))


def _ordered(name: str, one: Term, other: Term) -> Literal:
    return boolean(ordered(name, one, other))


# The functions that take their arguments' values, and that fail if one of those has none.
FUNCTIONS: dict[str, Callable[..., Term]] = {
    "=": lambda one, other: boolean(equal(one, other)),
    "!=": lambda one, other: boolean(not equal(one, other)),
    **{name: partial(_ordered, name) for name in ORDERS},
    "SAMETERM": lambda one, other: boolean(one == other),
    "ISIRI": partial(_is, NamedNode),
    "ISURI": partial(_is, NamedNode),
    "ISBLANK": partial(_is, BlankNode),
    "ISLITERAL": partial(_is, Literal),
    "ISTRIPLE": partial(_is, pyoxigraph.Triple),
    "ISNUMERIC": lambda term: boolean(number_of(term) is not None),
    "STR": terms.text_of,
    "LANG": lambda term: Literal(literal(term).language or ""),
    "DATATYPE": lambda term: literal(term).datatype,
    "STRLANG": terms.with_language,
    "STRDT": terms.with_datatype,
    "RAND": lambda: as_term(random.random()),
    "UUID": lambda: NamedNode(uuid.uuid4().urn),
    "STRUUID": lambda: Literal(str(uuid.uuid4())),
    "TZ": _zone,
    **{name: partial(_field, name) for name in FIELDS},
    **strings.FUNCTIONS,
    **CASTS,
}
