"""The functions on strings."""

import hashlib
from collections.abc import Callable
from functools import partial
from urllib.parse import quote

from pyoxigraph import Literal

from graphsvc.query.sparql.functions import regexes
from graphsvc.query.sparql.functions.numbers import number
from graphsvc.query.sparql.functions.terms import NoValue, Term, boolean, plain, string

DIGESTS = "MD5", "SHA1", "SHA256", "SHA384", "SHA512"


def _like(model: Literal, text: str) -> Literal:
    """The text, in the language of the model."""
    return Literal(text, language=model.language, direction=model.direction)


def _changed(change: Callable[[str], str], term: Term) -> Literal:
    return _like(string(term), change(string(term).value))


def _substring(term: Term, start: Term, length: Term | None = None) -> Literal:
    first = _integer(start) - 1
    end = None if length is None else max(first + _integer(length), 0)
    return _changed(lambda text: text[max(first, 0) : end], term)


def _integer(term: Term) -> int:
    if not isinstance(value := number(term), int):
        raise NoValue
    return value


def _texts(term: Term, sought: Term) -> tuple[str, str]:
    """The texts of two strings, of which the second is plain or in the language of the first."""
    whole, part = string(term), string(sought)
    if part.language not in (None, whole.language):
        raise NoValue
    return whole.value, part.value


def _beside(is_before: bool, term: Term, sought: Term) -> Literal:
    text, part = _texts(term, sought)
    if (at := text.find(part)) < 0:
        return Literal("")
    return _like(string(term), text[:at] if is_before else text[at + len(part) :])


def _concatenation(*terms: Term) -> Literal:
    strings = [string(term) for term in terms]
    text = "".join(one.value for one in strings)
    is_uniform = len({(one.language, one.direction) for one in strings}) == 1
    return _like(strings[0], text) if is_uniform else Literal(text)


def _language_matches(tag: Term, wanted: Term) -> Literal:
    language, range = (plain(term).encode().lower() for term in (tag, wanted))
    if range == b"*":
        return boolean(language != b"")
    return boolean((language + b"-").startswith(range + b"-"))


def _digest(name: str, term: Term) -> Literal:
    return Literal(hashlib.new(name, plain(term).encode(), usedforsecurity=False).hexdigest())


def _matches(term: Term, *pattern: Term) -> Literal:
    return boolean(regexes.translated(*map(plain, pattern)).matches(string(term).value))


def _replaced(term: Term, pattern: Term, replacement: Term, *flags: Term) -> Literal:
    regex = regexes.translated(plain(pattern), *map(plain, flags))
    return _changed(partial(regex.replaced, replacement=plain(replacement)), term)


FUNCTIONS: dict[str, Callable[..., Term]] = {
    "STRLEN": lambda term: Literal(len(string(term).value)),
    "SUBSTR": _substring,
    "UCASE": partial(_changed, str.upper),
    "LCASE": partial(_changed, str.lower),
    "STRSTARTS": lambda *terms: boolean(str.startswith(*_texts(*terms))),
    "STRENDS": lambda *terms: boolean(str.endswith(*_texts(*terms))),
    "CONTAINS": lambda *terms: boolean(str.__contains__(*_texts(*terms))),
    "STRBEFORE": partial(_beside, True),
    "STRAFTER": partial(_beside, False),
    "ENCODE_FOR_URI": lambda term: Literal(quote(string(term).value, safe="")),
    "CONCAT": _concatenation,
    "LANGMATCHES": _language_matches,
    "REGEX": _matches,
    "REPLACE": _replaced,
    **{name: partial(_digest, name.lower()) for name in DIGESTS},
}
