"""A work as Crossref's REST API gives it."""

import re

from msgspec import Raw, Struct, field, json

from graphsvc.model.item import Funding
from graphsvc.model.registries import (
    CROSSREF,
    DOI,
    ListedAuthor,
    ListedReference,
    ListedVenue,
    RegistryAnswer,
    doi_key,
)

_TYPES = {
    "journal-article": "article-journal",
    "proceedings-article": "paper-conference",
    **dict.fromkeys(("book-chapter", "book-section", "book-part", "reference-entry"), "chapter"),
    **dict.fromkeys(("book", "monograph", "edited-book", "reference-book", "proceedings"), "book"),
}
_IN_A_VENUE = "article-journal", "paper-conference", "chapter"
_FOR_MACHINES = "tdm", "stm-asf"  # licences for text mining, and for sharing between platforms
_VERDICTS = "retraction", "reinstatement"  # the latest of these stands
_LONGEST_REFERENCE = 600  # characters

Text = str | None


class _Date(Struct, rename="kebab"):
    date_parts: list[list[int | None]] = []
    date_time: str = ""

    def __str__(self) -> str:
        parts = (f"{part:02}" for part in next(iter(self.date_parts), ()) if part)
        return self.date_time or "-".join(parts)


class _Id(Struct):
    id: str = ""


class _Organisation(Struct):
    name: Text = None
    doi: Text = field(name="DOI", default=None)
    id: list[_Id] = []
    award: list[str | int] = []

    @property
    def ror(self) -> str:
        return next((one.id for one in self.id if "ror.org/" in one.id), "")


class _Person(Struct):
    given: Text = None
    family: Text = None
    name: Text = None
    orcid: Text = field(name="ORCID", default=None)
    affiliation: list[_Organisation] = []


class _Licence(Struct, rename="kebab"):
    url: str = field(name="URL", default="")
    start: _Date = field(default_factory=_Date)
    content_version: str = ""


class _Update(Struct):
    doi: str = field(name="DOI", default="")
    type: str = ""
    updated: _Date = field(default_factory=_Date)


class _Reference(Struct, rename="kebab", gc=False):
    doi: Text = field(name="DOI", default=None)
    article_title: Text = None
    volume_title: Text = None
    journal_title: Text = None
    series_title: Text = None
    author: Text = None
    year: Text | int = None
    volume: Text | int = None
    first_page: Text | int = None
    unstructured: Text = None


class _Work(Struct, rename="kebab"):
    doi: str = field(name="DOI")
    aliases: list[str] = []
    type: str = ""
    indexed: _Date = field(default_factory=_Date)
    issued: _Date = field(default_factory=_Date)
    title: list[str] = []
    subtitle: list[str] = []
    original_title: list[str] = []
    author: list[_Person] = []
    editor: list[_Person] = []
    container_title: list[str] = []
    issn: list[str] = field(name="ISSN", default=[])
    volume: Text = None
    issue: Text = None
    page: Text = None
    funder: list[_Organisation] = []
    license: list[_Licence] = []
    updated_by: list[_Update] = []
    update_to: list[_Update] = []
    is_referenced_by_count: int | None = None


class _Cites(Struct):
    reference: list[_Reference] | None = None


_read_work, _read_cites = (
    json.Decoder(_Work, strict=False).decode,
    json.Decoder(_Cites, strict=False).decode,
)


def answer(received: bytes | Raw) -> RegistryAnswer:
    work = _read_work(received)
    if not (id := doi_key(work.doi)):
        raise ValueError(f"{work.doi[:80]!r} is not a DOI")
    kind, venue = _TYPES.get(work.type, "document"), None
    if kind in _IN_A_VENUE and work.container_title:  # a chapter's book comes after its series
        is_a_book = kind != "article-journal"
        venue = ListedVenue(work.container_title[-1], is_a_book, () if is_a_book else (*work.issn,))
    first, last = [*re.split("[-–]+", work.page or ""), ""][:2]
    with_subtitles = (f"{title}: {more}" for title in work.title[:1] for more in work.subtitle[:1])
    return RegistryAnswer(
        registry=CROSSREF,
        id=id,
        keys=(id, *filter(None, map(doi_key, work.aliases))),
        updated=str(work.indexed),
        doi=id.removeprefix(DOI),
        type=kind,
        titles=(*with_subtitles, *work.title, *work.original_title),
        year=next((parts[0] for parts in work.issued.date_parts if parts), None),
        authors=tuple(map(_author, work.author or work.editor)),
        venue=venue,
        numbering=(work.volume or "", work.issue or "", first, last),
        funding=tuple(
            Funding(funder.name or "", (funder.doi or "", *(i.id for i in funder.id)), str(award))
            for funder in work.funder
            for award in funder.award or [""]
        ),
        licences=tuple(
            (licence.url, str(licence.start)[:10])
            for licence in sorted(work.license, key=lambda one: one.content_version != "vor")
            if licence.content_version not in _FOR_MACHINES
        ),
        is_retracted=_is_retracted(work),
        cited_by=work.is_referenced_by_count,
    )


def references(received: bytes | Raw) -> list[ListedReference]:
    return [
        ListedReference(
            doi_key(one.doi) if one.doi else "",
            one.article_title or one.volume_title or "",
            one.author or "",
            str(one.year or ""),
            one.journal_title or one.series_title or "",
            str(one.volume or ""),
            str(one.first_page or ""),
            (one.unstructured or "")[:_LONGEST_REFERENCE],
        )
        for one in _read_cites(received).reference or ()
    ]


def _author(person: _Person) -> ListedAuthor:
    return ListedAuthor(
        person.given or "",
        person.family or person.name or "",
        person.orcid or "",
        tuple((one.name or one.ror, one.ror) for one in person.affiliation),
    )


def _is_retracted(work: _Work) -> bool:
    """`update-to` is on the notice, which some publishers put in the place of the work itself."""
    updates = work.updated_by + [u for u in work.update_to if u.doi.lower() == work.doi.lower()]
    verdicts = [(str(u.updated), u.type) for u in updates if u.type in _VERDICTS]
    return bool(verdicts) and max(verdicts)[1] == "retraction"
