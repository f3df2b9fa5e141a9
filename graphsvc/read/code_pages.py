"""Tells in which of Windows' code pages a list of names was saved."""

import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

from graphsvc.system import bundled

WESTERN, _BALTIC = "cp1252", "cp1257"
_WORD = re.compile(
    rb"[A-Za-z]*+[\x80-\x84\x86-\x90\x95\x98-\x9f\xa1-\xff][A-Za-z\x80-\xff]*+|[A-Za-z]++"
)
_MOST_WORDS = 2000

# Gives those of some words that the archived records have.
OnRecords = Callable[[Collection[str]], Collection[str]]


@cache
def code_pages() -> dict[str, dict[str, Any]]:
    return tomllib.loads((bundled.MAPPINGS / "code-page-words.toml").read_text("utf-8"))


def is_in_a_code_page(content: bytes) -> bool:
    """Whether text is neither UTF-16 nor UTF-8, but perhaps for a few pasted bytes."""
    if b"\0" in content[:100] or content.startswith((b"PK\3\4", b"\xef\xbb\xbf")):
        return False
    text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return stray > len(re.findall("[^\0-\x7f]", text)) - stray


def likeliest(content: bytes, country: str, on_records: OnRecords) -> dict[str, str]:
    """The code pages that fit best and read differently, each with a word in which they do.

    The letters decide if the country agrees with them, and else the names on the records.
    """
    words = [word for word in dict.fromkeys(_WORD.findall(content)) if not word.isascii()]
    readings = {p: [w.decode(p, "replace") for w in words[:_MOST_WORDS]] for p in code_pages()}
    usual = next(
        (p for p, own in code_pages().items() if country in own.get("countries", "").split()),
        WESTERN,
    )
    possible = _least(
        {page: sum(_is_no_word(w, page) for w in own) for page, own in readings.items()}
    )
    likely = _least({page: sum(_is_unlikely(w, page) for w in readings[page]) for page in possible})
    if country and usual in possible:
        likely = [usual] if usual in likely else [*likely, usual]
    elif WESTERN in likely and _BALTIC in likely:  # its letters fit too many western names
        likely.remove(_BALTIC)
    distinct = {tuple(readings[page]): page for page in reversed(likely)}
    if len(distinct) > 1:
        found = set(on_records({word for own in distinct for word in own}))
        best = _least({page: -len(found.intersection(own)) for own, page in distinct.items()})
        distinct = {own: page for own, page in distinct.items() if page in best}
    differing = next((row for row in zip(*distinct, strict=True) if len(set(row)) > 1), None)
    return dict(zip(distinct.values(), differing or [""], strict=False))


def _least(faults: Mapping[str, int]) -> list[str]:
    fewest = min(faults.values())
    return [page for page, count in faults.items() if count == fewest]


def _is_no_word(word: str, page: str) -> bool:
    """Whether no one language of a code page has all its letters."""
    letters = {sign for sign in word.replace("İ", "ı").lower() if not sign.isascii()} - set(
        "’´–—\xa0"
    )
    own = code_pages()[page]
    is_mixed = "never" in own and bool(re.search(own["never"], word.lower()))
    return is_mixed or not any(letters <= set(alphabet) for alphabet in own["alphabets"])


def _is_unlikely(word: str, page: str) -> bool:
    has_stray_capital = not (word.isupper() or word[1:].islower() or word[1:2].isascii())
    return has_stray_capital or any(
        re.search(form, word.lower()) for form in code_pages()[page]["unlikely"]
    )
