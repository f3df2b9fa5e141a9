"""Where an item appeared: as its record states it, or as its citation strings show."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.genres import PICTURES, THESIS
from graphsvc.derive.mapping.reader import Values
from graphsvc.derive.mapping.signatures import signatures
from graphsvc.derive.mapping.titles import titles_of
from graphsvc.derive.mapping.values.citations import BOOK, JOURNAL, SERIES, Citation, Reference
from graphsvc.derive.mapping.values.numbering import Numbering, numbering, page_range
from graphsvc.derive.mapping.values.ojs import Issue, issue_in
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.venue_names import JOURNAL_WORD, venue_name
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.model.item import Venue
from graphsvc.model.values import Identifier, PropertyValue, Term, Text

_MOST_READ = 12  # strings of one kind in one record
_MOST_RELATED_CITATIONS = 2  # more are a list of references
_PICTURES_AND_SOUND = (*PICTURES, "bibo:AudioDocument", "bibo:AudioVisualDocument")
_COLLECTION_WORD = re.compile(r"\b(?:faculty|publications|articles|collections?|papers)\b", re.I)
_PROCEEDINGS = re.compile(rf"{any_of('proceedings')}\b", re.I)
_ISSUE_IN_ADDRESS = re.compile(r"/vol(\d+)/iss(\d+)/")  # bepress
_OF_VENUES = ("issn", "isbn", "doi", "handle")
_PROPERTIES = ("bibo:volume", "bibo:issue", "bibo:pageStart", "bibo:pageEnd")


class References(NamedTuple):
    """A record's strings that may say where it appeared."""

    hosts: list[Reference]  # known to name a journal or a book
    series: list[Reference]  # known to name a series
    citations: list[Reference]  # of the item itself, if they are citations at all
    relations: list[Reference]  # may refer to anything

    @classmethod
    def of(cls, values: Values, title: str) -> "References":
        return cls._make(
            [Reference.read(text, title) for text in values.all(field)[:_MOST_READ]]
            for field in cls._fields
        )

    def has_words(self) -> bool:
        texts = (
            r.text if r.after_title is None else r.after_title for group in self for r in group
        )
        return any(" " in text and not text.startswith("[") for text in texts)

    def of_the_item(self) -> list[Reference]:
        """The full references to the item itself: those that contain its title."""
        return [r for r in self.citations + self.relations if r.after_title is not None]


class Appearance(NamedTuple):
    venues: list[Venue]
    statements: list[PropertyValue]  # the volume, the pages and so on, where the rules found none
    is_in_doubt: bool = False
    year: int = 0  # of its issue, where the journal's own site gives that


def appearance(
    values: Values, references: References, title: str, genre: Term, roles: Crosswalk
) -> Appearance:
    stated = _stated(values, genre, roles)
    given = values.all("identifiers") + values.all("issns")
    issns = tuple({id.value: id for id in given if id.scheme == "issn"}.values())
    if not (
        issns or any(references) or any(map(values.first, ("venue title", "pages", "numbering")))
    ):
        return Appearance(stated, [])
    issues = _ojs_issues(values, references) if can_have_host(genre) else []
    found = [Citation(issue.journal, JOURNAL, issue.numbering) for issue in issues]
    found = found or [c for c in _citations(references, genre) if not _is_own_title(c.venue, title)]
    containers = [citation for citation in found if citation.rdf_class != SERIES]
    series = list({folded(c.venue): c for c in reversed(found) if c.rdf_class == SERIES}.values())
    named = _named(values, references, containers, genre, bool(issns) and not series)
    chosen = [*containers[:1], *series[::-1]]
    if named:
        first = containers[0] if containers else Citation("", _class_of(genre))
        chosen[: bool(containers)] = [first._replace(venue=named)]
    venues = list(stated)
    for citation in chosen:
        venues += [] if any(_is_same(citation, venue) for venue in venues) else [_venue(citation)]
    statements = _numbers(values, containers, series, bool(venues))
    venues = _with_issns(venues, issns, genre)
    is_expected = genre.rank > 0 and genre.host in (JOURNAL, BOOK)
    is_in_doubt = is_expected and not venues and references.has_words()
    return Appearance(venues, statements, is_in_doubt, issues[0].year if issues else 0)


def _ojs_issues(values: Values, references: References) -> list[Issue]:
    """The item's issue in each of the journal's languages, the fullest first."""
    is_from_ojs = any("/article/view/" in link for link in values.all("links"))
    lines = (r.text for r in references.citations if is_from_ojs or r.after_title is None)
    issues = filter(None, (issue_in(line, is_from_ojs) for line in lines))
    named = (i._replace(journal=venue_name(i.journal, is_certain=True)) for i in issues)
    return sorted((i for i in named if i.journal), key=lambda i: i.numbering[:2].count(""))


def _is_own_title(venue: str, title: str) -> bool:
    """Whether a depositor gave the item's title as the venue. A short title may really be both."""
    return title.count(" ") > 3 and folded(venue) == folded(title)


def _citations(references: References, genre: Term) -> Iterator[Citation]:
    """Yield venue citations, surest first. What a thesis or data set cites is not its venue."""
    host = genre.host if genre.rank > 0 else ""
    for group, rdf_class in ((references.hosts, _class_of(genre)), (references.series, SERIES)):
        for reference in group:
            found = reference.citation(host if group is references.hosts else host or SERIES)
            name = venue_name(reference.text.partition(";")[0], is_certain=True)
            if found or name:
                yield found or Citation(name, rdf_class, identifiers=reference.identifiers)
    related = [(r, found) for r in references.relations if (found := r.citation(host))]
    is_a_list = sum(found.rdf_class != SERIES for _, found in related) > _MOST_RELATED_CITATIONS
    candidates = [
        found for r, found in related if not is_a_list or r.after_title or found.rdf_class == SERIES
    ]
    candidates += filter(None, (r.citation(host, is_own=True) for r in references.citations))
    for found in candidates:
        has_pages = bool(found.numbering.first_page)
        if found.rdf_class == SERIES or (can_have_host(genre) and (has_pages or host != SERIES)):
            yield found


def can_have_host(genre: Term) -> bool:
    """Whether an item of this type can be part of a journal or a book."""
    return genre.rdf_class not in (THESIS, *_PICTURES_AND_SOUND) and genre.key not in (
        "dataset",
        "software",
    )


def _named(
    values: Values, references: References, containers: list[Citation], genre: Term, has_issn: bool
) -> str:
    """A venue name given without numbering, or "". In a general field it needs other evidence."""
    if title := values.first("venue title"):
        return str(title.value)
    loose = [
        r.text.partition(";")[0]
        for r in references.citations + references.relations
        if r.after_title is None
    ]
    names = list(dict.fromkeys(name for text in loose if (name := venue_name(text))))
    if containers:  # HAL gives the name alone, and then with its publisher in the citation
        return next((name for name in names if containers[0].venue.startswith(f"{name}, ")), "")
    names = [name for name in names if not re.search(r"\d|^\w+:", name)]
    if genre.host == BOOK and (books := [n for n in names if _is_host_book(n, references)]):
        return books[0]
    if has_issn or _issue_in_address(values):
        sources = [
            name for name in names if any(r.text.startswith(name) for r in references.citations)
        ]
        names = sources or names
        return names[0] if len(names) == 1 or (sources and genre.host == JOURNAL) else ""
    journals = [n for n in names if JOURNAL_WORD.search(n) and not _COLLECTION_WORD.search(n)]
    return journals[0] if len(journals) == 1 and genre.host == JOURNAL and genre.rank > 0 else ""


def _is_host_book(name: str, references: References) -> bool:
    """Whether a name says "proceedings", or occurs both alone and in a citation, as in HAL."""
    is_cited = sum(name in reference.text for reference in references.citations) > 1
    return is_cited or bool(_PROCEEDINGS.match(name))


def _issue_in_address(values: Values) -> Numbering | None:
    found = next(filter(None, map(_ISSUE_IN_ADDRESS.search, values.all("links"))), None)
    return Numbering(found[1], found[2]) if found else None


def _numbers(
    values: Values, containers: list[Citation], series: list[Citation], has_venue: bool
) -> list[PropertyValue]:
    """The volume, issue and pages, combined from the citations that agree on the volume."""
    found = [citation.numbering for citation in containers + series]
    found += filter(None, [_issue_in_address(values) if has_venue else None])
    found += map(numbering, values.all("numbering"))
    if pages := values.first("pages"):
        found.insert(0, Numbering("", "", *page_range(re.sub(r"^pp?\.? ?", "", pages))))
    volume = next((n.volume for n in found if n.volume), "")
    numbers: dict[str, str] = {}
    for agreeing in (n for n in found if n.volume in ("", volume)):
        for name, value in zip(_PROPERTIES, agreeing[:4], strict=True):
            if value:
                numbers.setdefault(name, value)
    if number := next((citation.number for citation in series if citation.number), ""):
        numbers["bibo:number"] = number
    stated = {name for name, _ in values.statements}
    return [(name, value) for name, value in numbers.items() if name not in stated]


def _with_issns(venues: list[Venue], issns: tuple[Identifier, ...], genre: Term) -> list[Venue]:
    """Give the item's ISSNs to its journal, or else to its only series."""
    holders = [v for v in venues if v.rdf_class == JOURNAL] or [
        v for v in venues if v.rdf_class == SERIES
    ]
    if not issns or len(holders) > 1:
        return venues
    if not holders:
        rdf_class = JOURNAL if _class_of(genre) == JOURNAL else SERIES
        return [*venues, Venue(rdf_class, None, list(issns), [], [])]
    if any(id.scheme == "issn" for id in holders[0].identifiers):
        return venues
    return [
        v._replace(identifiers=[*v.identifiers, *issns]) if v is holders[0] else v for v in venues
    ]


def _class_of(genre: Term) -> str:
    return genre.host or JOURNAL


def _is_same(citation: Citation, venue: Venue) -> bool:
    """Whether a citation repeats a venue: by name, or as an item has only one journal or book."""
    is_named = venue.title is not None and folded(venue.title.value) == folded(citation.venue)
    return is_named or SERIES not in (citation.rdf_class, venue.rdf_class)


def _venue(citation: Citation) -> Venue:
    scheme = "isbn" if citation.rdf_class == BOOK else "issn"
    numbers = [id for id in citation.identifiers if id.scheme == scheme]
    return Venue(citation.rdf_class, Text(citation.venue), numbers, [], [])


def _stated(values: Values, genre: Term, roles: Crosswalk) -> list[Venue]:
    venues = []
    for venue in values.all("venues"):
        is_series = venue.first("relation", "").lower() == "series"
        # A series' part number is the item's place in it, not a piece of its title.
        title = next(iter(titles_of(venue, with_parts=not is_series)), None)
        identifiers = [
            identifier for identifier in venue.all("identifiers") if identifier.scheme in _OF_VENUES
        ]
        schemes = {identifier.scheme for identifier in identifiers}
        is_collection = genre.rdf_class in _PICTURES_AND_SOUND and not is_series
        if (not title or is_collection) and not schemes & {"issn", "isbn"}:
            continue
        if is_series:
            rdf_class = SERIES
        elif "isbn" in schemes and not (genre.host == JOURNAL and "issn" in schemes):
            rdf_class = BOOK
        else:
            rdf_class = _class_of(genre)
        within = _stated(venue, genre._replace(host=SERIES), roles)
        editors = [("gs:editorName", str(s.name)) for s in signatures(venue, roles, []).found]
        text = title.text if title else None
        venues.append(Venue(rdf_class, text, identifiers, within, [*venue.statements, *editors]))
    return venues
