"""Whether a piece of text can be the name of a journal, a series or a book."""

import re

from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of

JOURNAL_WORD = re.compile(rf"\b{any_of('journals')}\b", re.I)
SERIES_WORD = re.compile(rf"\b{any_of('series')}\b", re.I)
_INTRODUCTION = re.compile(
    r"(?:(?:(?:first|originally|also) )?(?:published|appeared|appears) in|(?:publicado|paru|publié"
    r"|erschienen|verschenen|publicerad) (?:en|em|dans|in|i)|dans)\b:? "
    r"|(?:in|en|em|i|journal|series|source|citation|revista) ?: ?|in (?=(?-i:[A-Z]))",
    re.I,
)
_OF_A_SENTENCE = re.compile(rf"\b{any_of('not_in_a_venue')}\b(?!:)|[\"“”«»©=<>?#]|\bhttps?:", re.I)
_SOMETHING_ELSE = re.compile(
    r"(?:\w+ ){0,3}(?:grants?|contracts?|awards?|agreement|funding|proje[ck]t|proyecto|projeto"
    r"|box|folder|room|thesis|patent)$|(?:chapter|table|fig|figure|item|record|accession|call|order"
    r"|version|page|part|section|volume|vol|issue|no|isbn|issn|doi|pmid|pmcid|pubmed|arxiv|oclc"
    r"|scopus|wos|isi|fp7|h2020|info|urn|erratum|local|id|e?scale|escala)\b(?: \w{1,3})?$"
)
# "Smith, J.", "J. Smith," and "Smith JA," begin a list of authors; "J. Phys. A" does not.
_AUTHORS = re.compile(
    r"[^\W\d][\w'’-]+(?: \w+)?, ?(?:[A-Z]\.|[A-Z]{1,3}\b[,. ;])"
    r"|(?:[A-Z]\. ?-?)+[A-Z][a-z]+(?:,| and | &)"
    r"|[A-Z][a-z]+ [A-Z]{1,3}, [A-Z][a-z]+ [A-Z]{1,3}\b|[A-Z][a-z]+, [A-Z][a-z]+(?: [A-Z])?\. "
)
_MORE_THAN_A_NAME = re.compile(
    r"(?:[^\s.:]+ ){2}[^\W\d]{6,}\. (?!S[eé]r|Sect|Part|Reihe|Supp|[A-Z]\b)"
    r"|(?<!\d)(?:19|20)\d\d(?!\d)|\d-\d|\b(?:pp?|vol|no)\. ?\d"
)
_IS_ABBREVIATED = re.compile(r"\.\s*\w|\b(?:J|Rev|Res|Sci|Lett)\.$")
_NO_SPACE = re.compile(r"(?<=[a-z]\.)(?=[A-Z])|(?<=[A-Z]\.)(?=[A-Z][a-z])")
_DANGLES = re.compile(r"\b(?:of|in|on|at|to|by|for|from|and|the|with|de|van|von|und|et)$")
_MOST_WORDS, _MOST_CHARACTERS = 22, 250


def venue_name(text: str, is_certain: bool = False) -> str:
    """The name, tidied; or nothing if the text is a sentence, a list of authors or a label.

    If `is_certain`, its place in the citation says that it is a name, and it may look like a title.
    """
    if len(text) > _MOST_CHARACTERS:
        return ""
    name = without_introduction(text).strip(" ,;:-([")
    if not _IS_ABBREVIATED.search(name):
        name = name.rstrip(". ")
    name = _without_abbreviation(_NO_SPACE.sub(" ", name.partition(" = ")[0]))
    is_name = (
        2 <= sum(map(str.isalpha, name)) >= len(name) / 3
        and all(name.count(start) == name.count(end) for start, end in ("()", "[]"))
        and not _SOMETHING_ELSE.match(folded(name))
        and not _DANGLES.search(name)
        and not _AUTHORS.match(name)
    )
    is_sentence = name.count(" ") >= _MOST_WORDS or (
        _OF_A_SENTENCE.search(name)
        or _MORE_THAN_A_NAME.search(name)
        or name.split(" ")[0].islower()
    )
    return name if is_name and (is_certain or not is_sentence) else ""


def without_introduction(text: str) -> str:
    """Remove a leading "In:", "Published in" or the like."""
    found = _INTRODUCTION.match(text := text.strip())
    return text[found.end() :] if found else text


def _without_abbreviation(name: str) -> str:
    """Drop the abbreviation from a name like "Journal of Child Language J. Child Lang."."""
    words = name.split()
    for cut in range(2, min(len(words) - 1, _MOST_WORDS)):
        for short, full in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            if _abbreviates(short, full):
                return " ".join(full)
    return name


def _abbreviates(short: list[str], full: list[str]) -> bool:
    telling = [word.lower() for word in re.split("[ -]", " ".join(full)) if word[:1].isupper()]
    return len(short) == len(telling) > 1 and all(
        word.startswith(start.lower().rstrip("."))
        for start, word in zip(short, telling, strict=True)
    )
