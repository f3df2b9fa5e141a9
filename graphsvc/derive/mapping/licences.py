"""One IRI for each licence, whether a record gives its address or its name."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.countries import country_code, translated_names
from graphsvc.model.values import Link, Term

_CC = "https://creativecommons.org/"
_CC_ADDRESS = re.compile(
    r"creativecommons\.org/+(?:licen[cs]es/+(by(?:-(?:nc|nd|sa))*)|publicdomain/(zero|mark))"
    r"(?:/+(\d(?:\.\d)?)(?:/+([a-z]{2}|igo|scotland)(?![\w.]))?)?",
    re.I,
)
_ADDRESS = re.compile(r"https?://[^\s<>\"]*(?:licen[cs]e|lizenz)[^\s<>\"]*", re.I)
_ELEMENTS = {"nc": "non_commercial", "nd": "no_derivatives", "sa": "share_alike"}
_HAS_ELEMENT = {code: re.compile(rf"\b{any_of(name)}\b") for code, name in _ELEMENTS.items()}
# In a folded text: CC BY and its other elements, then perhaps its version and what follows that.
_CC_NAME = re.compile(
    rf"(?:\bcc ?|\bcreative ?commons (?:\w+ ){{0,2}}|^(?!by )){any_of('attribution')}"
    rf"((?: ?(?:{'|'.join(map(any_of, _ELEMENTS.values()))}))*)"
    rf"(?: (?:{any_of('unported')}|version|by|nc|nd|sa))*(?: ?v?([1-4]) ([05])\b ?(.{{0,40}})|\b)"
)
_CC_ZERO = re.compile(r"\bcc ?(?:0|zero)\b|\bcreative commons zero\b")
_UNPORTED = re.compile(rf"$|{any_of('unported')}\b")
_QUALIFIED = re.compile(rf"\b{any_of('not_licensed')}\b")
_ELEMENTS_AFTER = re.compile(rf"(?: ?(?:{'|'.join(map(any_of, _ELEMENTS.values()))})\b)*")
_LONGEST = 2000


class Licences(Crosswalk):
    """The crosswalk has the licences other than Creative Commons."""

    def among(self, addresses: Iterable[Link], texts: Iterable[str]) -> list[Term | Link]:
        """The licences of a record. An address that is not known here stays as it is."""
        stated = [self.named_in(address) or address for address in addresses]
        if not any(isinstance(licence, Term) for licence in stated):
            texts = [text for text in texts if not _is_qualified(text)]
            by_address = [found for text in texts if (found := self._at_an_address(text))]
            stated += by_address or filter(None, map(self.named_in, texts))
        return list(dict.fromkeys(stated))

    def named_in(self, text: str) -> Term | None:
        return self._at_an_address(text) or _by_name(text[:_LONGEST]) or self._known(text)

    def _at_an_address(self, text: str) -> Term | None:
        if found := _CC_ADDRESS.search(text := text[:_LONGEST]):
            return _creative_commons(
                *(part.lower() for part in (found[1] or found[2], *found.groups("")[2:]))
            )
        for address in _ADDRESS.findall(text):
            last = re.sub(r"(?:\.(?:en|html?|txt|php|json)|-standalone|[/.)])+$", "", address)
            name = re.split("/licen[cs]es?/|/doc/", last)[-1].replace("/", " ")
            if licence := _by_name(name) or self.get(name) or self.get(f"{name} license"):
                return licence
        return None

    def _known(self, text: str) -> Term | None:
        return None if "://" in text else self.get(text) or self.get(text.partition(" (")[0])


def names_creative_commons(text: str) -> bool:
    """Whether a text names such a licence, even without the version that its IRI would need."""
    return bool(_CC_NAME.search(folded(text[:_LONGEST]))) and not _is_qualified(text)


def _is_qualified(text: str) -> bool:
    """Whether a statement of rights denies the licence that it names, or limits it to metadata."""
    return bool(_QUALIFIED.search(folded(text[:_LONGEST])))


@lru_cache(maxsize=1024)
def _by_name(text: str) -> Term | None:
    if _CC_ZERO.search(text := folded(text)):
        return _creative_commons("zero", "", "")
    if not (found := next((named for named in _CC_NAME.finditer(text) if named[2]), None)):
        return None
    after = _ELEMENTS_AFTER.match(text, found.start(4))
    elements, rest = (
        f"{found[1]} {after and after[0]}",
        text[after.end() if after else 0 :].lstrip(),
    )
    code = "-".join(["by", *(code for code, name in _HAS_ELEMENT.items() if name.search(elements))])
    port = "" if found[2] == "4" or _UNPORTED.match(rest) else _port(rest[:60])
    return None if port is None else _creative_commons(code, f"{found[2]}.{found[3]}", port)


def _port(words: str) -> str | None:
    """Before version 4 each country had a licence of its own. None if the country is not known."""
    if words.startswith("igo"):
        return "igo"
    names = [" ".join(words.split()[:length]) for length in (3, 2, 1)]
    codes = (country_code(name) or _in_its_language().get(name) for name in names)
    return next((code.lower() for code in codes if code), None)


@cache
def _in_its_language() -> dict[str, str]:
    return {folded(name): code for name, code in translated_names()}


def _creative_commons(code: str, version: str, port: str) -> Term:
    if code in ("zero", "mark"):
        label = "CC0 1.0" if code == "zero" else "Public Domain Mark 1.0"
        return Term(code, f"{_CC}publicdomain/{code}/1.0/", label)
    code = "-".join(["by", *(element for element in _ELEMENTS if element in code)])
    version += ".0" if version.isdigit() else ""
    parts = [part for part in (code, version, "" if version == "4.0" else port) if part]
    return Term(code, f"{_CC}licenses/{'/'.join(parts)}/", " ".join(["CC", *parts]).upper())
