"""Parses citation strings for the journal, series or book in which an item appeared.

There are three shapes, and whatever fits none of them gives nothing:

    Tidewater Economics; Vol. 12 No. 3 (2022); 45-67     a name, a semicolon and numbers
    Tidewater Econ. 12 (2022), 45-67                     a name and numbers
    Oakhollow, T. (2022) Salt. In: Tides. pp. 45-67      a whole reference, with the item's title
"""

import re
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rapidfuzz import fuzz

from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.identifiers import bare_issn, identifier
from graphsvc.derive.mapping.values.markup import plain
from graphsvc.derive.mapping.values.numbering import START, Numbering, numbering
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.venue_names import (
    JOURNAL_WORD,
    SERIES_WORD,
    venue_name,
    without_introduction,
)
from graphsvc.model.values import Identifier

JOURNAL, SERIES, BOOK = "bibo:Journal", "bibo:Series", "bibo:Book"

_LONGEST, _LONGEST_AFTER_TITLE = 20_000, 1000  # characters; a list of authors may be long
_MOST_CUTS, _SHORT_TITLE = 12, 20
_DOI = re.compile(
    r"(?:doi ?:? ?|https?://(?:dx\.)?doi\.org/)*\b(10\.\d{4,9}/[^\s<>⟨⟩‹›〈〉]+)", re.I
)
_ISSN = re.compile(
    r"\(?\b[ep]?-?ISSN\b(?: ?\(\w+\))?:? ?(\d{4}-?\d{3}[\dX])\b(?: \(\w+\))?\)?"
    r"|(?<=, )(\d{4}-\d{3}[\dX])(?= ?[,;]|$)",
    re.I,
)
_ISBN = re.compile(r"\(?\b(?:ISBN(?:-1[03])?:? ?|(?=97[89]-\d+-\d))(\d[\d-]{8,15}[\dX])\b\)?", re.I)
_NOISE = re.compile(
    r"<[^<>\s]*>|[⟨‹〈][^⟨⟩‹›〈〉]*[⟩›〉]|(?:(?:available|retrieved) (?:at|from):? )?https?://\S+"
    r"|\bPM(?:C?ID)?:? ?(?:PMC)?\d{5,}|\((?:in press|submitted|unpublished|accepted)\)"
    r"|\bUNSPECIFIED\b|\[(?:online|internet|en ligne|en línea)\]",
    re.I,
)
_DASH = re.compile("[‐-―−]+|--")
_END_OF_TITLE = re.compile(r"""[.?!]["”’'»]* |["”»][.,]? """)
_END_OF_ANY_TITLE = re.compile(r"""(?:\b[a-zà-ÿ]{3,}[.?]|[.,?]["”]|["”»][.,]) (?=[A-Z])""")
_BEFORE_THE_VENUE = re.compile(r"""(?:[\s.,;:?!"”’'»]|\(?(?:19|20)\d\d ?\)?(?=[.,]))*""")
_IN = re.compile(r"(?:in|en|em|i|dans)\b ?:? ", re.I)
_EDITORS = re.compile(
    r".{0,400}?(?:\((?:eds?|editors?|hrsg|hg|red|dirs?|coords?|orgs?|éds?|toim)\.?\)"
    r"|, (?:editors?|eds?)\.)[,.:]* ",
    re.I,
)
_END_OF_BOOK_TITLE = re.compile(
    r"(?<!\b\w)(?<!\b\d\d)(?<!\bSt)(?<!\bInt)(?<!\bProc)(?<!\bConf)(?<!\bSymp)(?<!\bIntl)\.(?: |$)"
    r"|(?<=[?!]) | / |,? \(?(?:pp?\.|S\.|edited by|eds?\.|vol\.|\d\w\w ed)"
    r"|[,:] (?:\d\d?(?:st|nd|rd|th)?\b[-. /]|(?:19|20)\d\d\b"
    r"|(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.? \d)"
)
_PAGES = re.compile(r"\b(?:pp?|S|s|blz|págs?)\. ?\d+(?: ?- ?\d+)?")
_BARE_PAGES = re.compile(r"(?:[a-z]{0,2}\d+|[ivxlc]+)(?: ?- ?\w+)?", re.I)
# The Brazilian standard has the city between the journal and "v. 12, n. 3".
_CITY = re.compile(
    r", (?:\[[^\]]+\]|[A-ZÁ][^\W\d]*\.?(?: (?:d[aeo]s? )?[A-Z][^\W\d]+){0,2}"
    r"(?:(?:, |[ /-]\(?)[A-Z]{2}\)?)?)"
    r"(?=, (?:v\.|n\.|ano) ?\d)"
)
_MEETING = re.compile(
    r"(.+?), (?:(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) )?(?:19|20)\d\d"
    r"(?:, [^\d,.]+(?:\. [^\d,.]+)?){1,3}(?:\.|$)"
)
_ENDS_IN_A_DAY = re.compile(r", \(\d{4}(?:-\d\d){1,2}\)$")  # as InvenioRDM ends any citation
_LABEL_OF_NUMBER = re.compile(r",? (?:no|nr|n[uú]m|number|n\.?[º°])\.?$", re.I)
_SERIES_NUMBER = re.compile(
    r"(?:(?:no?s?|nr|n[uú]m\w*|n\.?[º°]|#|heft|b(?:an)?d|vol(?:umen?)?|tomo)\b\.?:? ?)?"
    r"((?:[A-Z]{1,6}[ -]?)?\d[\w./:-]{0,20}?)\.?",
    re.I,
)


class Citation(NamedTuple):
    venue: str
    rdf_class: str
    numbering: Numbering = Numbering()
    number: str = ""  # in a series
    identifiers: tuple[Identifier, ...] = ()


class Reference(NamedTuple):
    """A string from a record, cleaned, and with its identifiers taken out."""

    text: str
    after_title: str | None  # None unless it has the item's own title
    identifiers: tuple[Identifier, ...]

    @classmethod
    def read(cls, string: str, title: str) -> "Reference":
        text = re.sub(r"##issue\.(vol|no)##", r"\1.", plain(string[:_LONGEST]))  # OJS, untranslated
        found = [f"doi:{doi}" for doi in _DOI.findall(text)]
        text = _NOISE.sub(" ", _DOI.sub(" ", _NOISE.sub(_keep_doi, text)))
        found += [f"isbn {isbn}" for isbn in _ISBN.findall(text)]
        found += [f"issn {a or b}" for a, b in _ISSN.findall(text) if a or bare_issn(b)]
        text = _ISBN.sub(" ", _ISSN.sub(lambda m: " " if m[1] or bare_issn(m[2]) else m[0], text))
        text = " ".join(_DASH.sub("-", text).split())
        text = re.sub(r", ?(?=[,;])|(?<=\.)\.+", "", re.sub(r" (?=[,.])", "", text)).rstrip(" ,;")
        identifiers: list[Identifier] = []
        for given in found:
            with suppress(BadValue):
                identifiers += filter(None, [identifier(given)])
        return cls(text, _after(title, text), tuple(dict.fromkeys(identifiers)))

    def citation(self, host: str, is_own: bool = False) -> Citation | None:
        """Parse the venue and numbering. `host` is the usual venue class for the item, or "".

        `is_own` means that the reference is to the item itself, even if it gives another title.
        """
        has_issn = any(found.scheme == "issn" for found in self.identifiers)
        found = None
        if self.after_title:
            rest = self.after_title[:_LONGEST_AFTER_TITLE]
            found = _in_book(rest) if host == BOOK and _IN.match(rest) else None
            found = found or _in_periodical(rest, host, has_issn, follows_title=True)
        if not found and len(self.text) <= _LONGEST_AFTER_TITLE:
            found = _at_a_meeting(self.text) if host == BOOK else None
            found = found or _numbered(self.text, host) or _in_periodical(self.text, host, has_issn)
        if not found and is_own and (ends := list(_END_OF_ANY_TITLE.finditer(self.text))):
            rest = self.text[ends[-1].end() :][:_LONGEST_AFTER_TITLE]
            found = _in_periodical(rest, host, has_issn=False)
            found = (
                found if found and found.numbering.volume and found.numbering.first_page else None
            )
        return found and found._replace(identifiers=self.identifiers)


def _keep_doi(noise: re.Match[str]) -> str:
    """Blank out noise, but keep a doi.org URL whole: an old DOI may contain "<" and ">"."""
    return noise[0] if noise[0].startswith("http") and "doi.org/" in noise[0] else " "


def _after(title: str, text: str) -> str | None:
    """What follows the item's title in a reference, which may spell it slightly differently."""
    lower = text.replace("İ", "i").lower()
    title = _DASH.sub("-", title.replace("İ", "i")).lower().rstrip(". ")
    for wanted in dict.fromkeys([title, title.partition(": ")[0].rstrip()]):
        start = _place_of(wanted, lower)
        end = start + len(wanted) if start >= 0 else None
        if end is None and _SHORT_TITLE <= len(wanted) <= min(len(lower), 500):
            near = fuzz.partial_ratio_alignment(wanted, lower, score_cutoff=88)
            end = near.dest_end - 3 if near else None
        if end is None:
            continue
        rest = text[end:]
        if not (start >= 0 and re.match(r""" ?(?:[.,?!"”’'»]|$)""", rest)) and wanted[-1] != "?":
            # The title goes on, with a subtitle or with a part that is spelt differently.
            stop = _END_OF_TITLE.search(rest)
            rest = rest[stop.start() :] if stop else ""
        lead = _BEFORE_THE_VENUE.match(rest)
        return rest[lead.end() :] if lead else rest
    return None


def _place_of(title: str, text: str) -> int:
    """The index of `title` in `text`, or -1.

    A short title may be a word in a journal's name, so it must stand between punctuation.
    """
    start = text.find(title)
    if start < 0 or len(title) >= _SHORT_TITLE:
        return start
    before, after = text[:start].rstrip()[-1:], text[start + len(title) :].lstrip()[:1]
    return -1 if before.isalpha() or after.isalnum() or after == ";" else start


def _numbered(text: str, host: str) -> Citation | None:
    """Parse "name; numbers", as OJS writes its issues and DSpace its series."""
    head, semicolon, tail = (part.strip() for part in text.partition(";"))
    if not semicolon or re.search(r"\b(?:19|20)\d\d(?: \w{3}(?: \d\d?)?)?$", head):
        return None
    if not (name := venue_name(_LABEL_OF_NUMBER.sub("", head))):
        return None
    is_journal = JOURNAL_WORD.search(name) or (host == JOURNAL and not SERIES_WORD.search(name))
    if (number := _SERIES_NUMBER.fullmatch(tail)) and not is_journal:
        return Citation(name, SERIES, number=number[1])
    issue, *others = (part.strip() for part in tail.split(";"))
    if others and _BARE_PAGES.fullmatch(others[-1]):
        others = [f"pp. {others[-1]}"]  # the parts in between belong to the issue's title
    found = numbering("; ".join([re.sub(r"(?<=[\d)]): .*", "", issue), *others]))
    if found.is_labelled or (found.volume and not found.rest) or (found.is_dated and is_journal):
        is_series = SERIES_WORD.search(name) and host == SERIES
        return Citation(name, SERIES if is_series else JOURNAL, found)
    return None


def _in_periodical(
    text: str, host: str, has_issn: bool, follows_title: bool = False
) -> Citation | None:
    """Parse a name followed by numbers. A name may contain digits, so each split is tried."""
    is_certain, text = follows_title and has_issn, _CITY.sub("", text)
    for cut in islice(START.finditer(text), _MOST_CUTS):
        name, found = venue_name(text[: cut.start()], is_certain), numbering(text[cut.start() :])
        if not name:
            continue
        has_place = bool(found.issue or found.first_page)
        if SERIES_WORD.search(name) and not JOURNAL_WORD.search(name) and host != JOURNAL:
            number = _SERIES_NUMBER.fullmatch(re.split(r"[,;]|\. \D", text[cut.start() :])[0])
            lone = found.issue if not found.volume else ""
            if lone or (number and not (found.volume and has_place) and _is_in_series(number)):
                return Citation(name, SERIES, number=number[1] if number else lone)
        is_enough = (
            (found.volume and (has_place or found.is_dated or found.is_labelled or is_certain))
            or (found.issue and (found.first_page or (found.is_labelled and found.is_dated)))
            or (has_issn and (has_place or found.is_dated))
            or (
                host == JOURNAL
                and found.is_dated
                and (found.last_page or _ENDS_IN_A_DAY.search(text))
            )
            or (follows_title and host == JOURNAL and (has_place or found.volume))
        )
        is_whole = not found.rest or (has_place and found.volume) or found.is_labelled
        if is_enough and is_whole:
            return Citation(name, JOURNAL, found._replace(rest=""))
        if host == BOOK and not follows_title and found.last_page and not found.rest:
            return Citation(name, BOOK, found)  # DiVA
        if found.issue and found.is_labelled and not found.rest and host != JOURNAL:
            return Citation(name, SERIES, number=found.issue)
    name = venue_name(text, is_certain) if has_issn and not START.search(text) else ""
    return Citation(name, SERIES if host == SERIES else JOURNAL) if name else None


def _in_book(text: str) -> Citation | None:
    """Parse "In: Editors (eds.) Title. Publisher, Place, pp. 1-9", or a dated conference."""
    text = without_introduction(_IN.sub("", text, count=1))
    editors = _EDITORS.match(text)
    if editors and not re.match(r"(?:[^\W\d]+:? ){2,}[^\W\d]{4,}\. ", editors[0]):
        text = text[editors.end() :]  # unless the title stands before them
    end = _END_OF_BOOK_TITLE.search(text)
    name = venue_name(text[: end.start()] if end else text, is_certain=True)
    pages = _PAGES.search(text)
    is_title = " " in name or len(folded(name)) > len("Smith")
    return Citation(name, BOOK, numbering(pages[0] if pages else "")) if is_title else None


def _at_a_meeting(text: str) -> Citation | None:
    """Parse "Conference, Sep 2021, Town, Country. pp.3-24", as HAL writes it."""
    found = _MEETING.match(text)
    name = venue_name(found[1], is_certain=True) if found else ""
    pages = _PAGES.search(text)
    return Citation(name, BOOK, numbering(pages[0] if pages else "")) if name else None


def _is_in_series(number: re.Match[str]) -> bool:
    """Whether it is a series number, like "19-04". Bare "2019" is a year and "1-56" is pages."""
    pages = re.fullmatch(r"([1-9]\d*)-([1-9]\d*)", number[0].rstrip("."))
    is_year = re.fullmatch(r"(?:19|20)\d\d\.?", number[0])
    return not (is_year or (pages and int(pages[1]) < int(pages[2])))
