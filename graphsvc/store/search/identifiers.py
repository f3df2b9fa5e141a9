"""Gives an identifier one key, however it is spelt, in the index and in a search alike."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from stdnum import isbn, issn

_DOI = re.compile(r"(?<![0-9.])10\.[0-9]{4,9}(?:\.[0-9]+)*/\S+")
_HANDLE = re.compile(r"(?:^|handle\.net/|/handle/|hdl[:/]|handle:) ?([0-9][0-9.]*/[^\s?#]+)")
_LABEL = re.compile(
    r"^(?:urn:|(?:https?://)?(?:www\.)?)"
    r"(?:[ep]?-?is[sb]n(?:-1[03]|-l)?|orcid(?:\.org| id)?|isni(?:\.org/isni)?)[ :/]*"
)
_DIGITS = re.compile(r"[0-9][0-9 \u2010-\u2015-]{6,22}[0-9x]")
_DAI = re.compile(r"(?:.*\bdai\b.*?[ :/]|(?=\w{6}))0*([0-9]\w*)")
_ADDRESS = re.compile(
    r"(?:dai[: ] ?)?(?:https?://)?((?:[\w-]+(?:\.[\w-]+)+/|(?:info|urn|oai|repec):)\S+)"
)
_SHORT_ID = re.compile(r"p[a-z]{2}[0-9]{1,6}")
_PUBLISHERS_PAGE = re.compile(r"[/.](?:abstract|full|e?pdf|html|meta)$")
_FRAGMENT = re.compile(r"#\w.*")
_LONGEST = 500

# An identifier that has spaces in it, and so would otherwise be read as several words.
SPACED = (
    r"(?i:(?:doi|hdl|handle|dai):? (?=(?:https?://|info:)\S|[0-9][0-9.]*/|[0-9]{6})[^\s\"]+"
    r"|(?:[ep]?-?issn:? ?)[0-9]{4}[ -]?[0-9]{3}[0-9x]\b"
    r"|(?:isbn(?:-1[03])?:? ?|(?=97[89] ))(?:97[89][ -]?)?(?:[0-9][ -]?){9}[0-9x]\b"
    r"|(?:(?:orcid(?: id)?|isni):? ?(?:https?://\S+/)?|(?=000[09] ))"
    r"(?:[0-9]{4}[ -]?){3}[0-9]{3}[0-9x]\b)"
)


def keys_of(text: str) -> list[str]:
    """The keys of each kind of identifier that a text may be. Most texts have none."""
    text = text.strip().lower()
    if len(text) > _LONGEST or text.isalpha():
        return []
    # A DOI may itself have brackets and a #, so the text as it stands is tried too.
    spellings = dict.fromkeys((unquote(text), unquote(_bare(text))))
    keys = (key for spelling in spellings for key in _keys(spelling.rstrip(".,;/")))
    return list({key.replace(" ", "+"): None for key in keys})


def _bare(text: str) -> str:
    """An identifier without the brackets or quotation marks around it, and without a fragment."""
    text, depth = _FRAGMENT.sub("", text.lstrip("(<[{'‘«")), 0
    for place, sign in enumerate(text):
        if (depth := depth + (sign in "(<[{") - (sign in ")>]}'’»")) < 0:
            return text[:place]
    return text


def _keys(text: str) -> Iterator[str]:
    if doi := _DOI.search(text):
        is_address = "/" in text[: doi.start()]
        yield f"doi:{(own := doi[0].partition('?')[0] if is_address else doi[0])}"
        if is_address and (page := _PUBLISHERS_PAGE.search(own)):
            yield f"doi:{own[: page.start()]}"
    elif handle := _HANDLE.search(text):
        yield f"handle:{handle[1]}"
    elif address := _ADDRESS.fullmatch(text):
        yield f"address:{address[1]}"
    if _DIGITS.fullmatch(number := _LABEL.sub("", text)):
        digits = re.sub("[^0-9x]", "", number)
        if len(digits) == 16:
            yield f"person:{digits}"
        elif issn.is_valid(digits):
            yield f"issn:{digits}"
        elif isbn.is_valid(digits):
            yield f"isbn:{isbn.compact(digits, convert=True)}"
    # A DAI's number alone may be anyone's, so it counts only where its authority is not given.
    if (dai := _DAI.fullmatch(text)) and ("/" not in text or "eu-repo/dai" in text):
        yield f"dai:{dai[1]}"
    if _SHORT_ID.fullmatch(text):
        yield f"repec:{text}"


def keys_of_person(value: str) -> list[str]:
    """The keys to index for an ORCID iD, an ISNI, a Short-ID or a DAI."""
    return keys_of(value) + keys_of("dai:" + re.split("[/:]", value)[-1])
