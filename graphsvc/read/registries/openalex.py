"""A work as OpenAlex's API gives it. Nearly every field may be null."""

import re

from msgspec import Raw, Struct, json

from graphsvc.model.item import Funding
from graphsvc.model.organisations import Organisation
from graphsvc.model.registries import (
    AT_OPENALEX,
    DOI,
    OAI,
    OPENALEX,
    OPENALEX_ID,
    ListedAuthor,
    ListedReference,
    ListedVenue,
    RegistryAnswer,
    doi_key,
)

_MOST_IN_A_LIST = 100  # of a work's authors, and of its locations
_ID = re.compile(rf"(?:{AT_OPENALEX})?(W\d+)")
_TYPES = {
    **dict.fromkeys(("article", "review", "letter", "editorial"), "article-journal"),
    "book-chapter": "chapter",
    "conference-paper": "paper-conference",
    "dissertation": "thesis",
    "preprint": "report",
    **{kind: kind for kind in ("book", "report", "dataset", "software", "paratext")},
}
_NOTICES = "retraction", "erratum"  # OpenAlex marks these as retracted too

Text = str | None


class _Source(Struct):
    display_name: Text = None
    type: Text = None
    issn: list[str] | None = None


class _Location(Struct):
    id: Text = None
    doi: Text = None
    landing_page_url: Text = None
    license: Text = None
    source: _Source | None = None


class _Organisation(Struct):
    id: Text = None
    display_name: Text = None
    ror: Text = None
    country_code: Text = None
    type: Text = None


class _Affiliation(Struct):
    raw_affiliation_string: Text = None
    institution_ids: list[Text] | None = None


class _Profile(Struct):
    """Its `orcid` is left unread, as OpenAlex has inferred it."""

    display_name: Text = None


class _Authorship(Struct):
    author: _Profile | None = None
    raw_author_name: Text = None
    raw_orcid: Text = None
    raw_affiliation_strings: list[str] | None = None
    affiliations: list[_Affiliation] | None = None
    institutions: list[_Organisation] | None = None


class _Award(Struct):
    display_name: Text = None
    funder_award_id: Text = None
    award_id: Text = None  # in `grants`, which saved answers may still have
    funder_id: Text = None
    funder_display_name: Text = None


class _Biblio(Struct):
    volume: Text = None
    issue: Text = None
    first_page: Text = None
    last_page: Text = None


class _OpenAccess(Struct):
    oa_status: Text = None
    oa_url: Text = None


class _Year(Struct):
    year: int
    cited_by_count: int


class _Work(Struct):
    id: str
    doi: Text = None
    title: Text = None
    display_name: Text = None
    type: Text = None
    publication_year: int | None = None
    updated_date: Text = None
    biblio: _Biblio | None = None
    primary_location: _Location | None = None
    best_oa_location: _Location | None = None
    locations: list[_Location] | None = None
    open_access: _OpenAccess | None = None
    authorships: list[_Authorship] | None = None
    funders: list[_Organisation] | None = None
    awards: list[_Award] | None = None
    grants: list[_Award] | None = None
    is_retracted: bool | None = None
    cited_by_count: int | None = None
    counts_by_year: list[_Year] | None = None
    fwci: float | None = None


class _Cites(Struct):
    referenced_works: list[str] | None = None


# What is asked for. It leaves out the abstract and the topics, which are most of an answer.
FIELDS = [*(name for name in _Work.__struct_fields__ if name != "grants"), "referenced_works"]
_read_work, _read_cites = (
    json.Decoder(_Work, strict=False).decode,
    json.Decoder(_Cites, strict=False).decode,
)


def key_of(id: str) -> str:
    """The key of a work's OpenAlex ID; empty if it is not one."""
    return OPENALEX_ID + found[1] if (found := _ID.fullmatch(id)) else ""


def answer(received: bytes | Raw) -> RegistryAnswer:
    work = _read_work(received)
    if not (id := key_of(work.id)):
        raise ValueError(f"{work.id[:80]!r} is not the OpenAlex ID of a work")
    doi, authors, locations = doi_key(work.doi or ""), work.authorships or [], work.locations or []
    biblio, access = work.biblio or _Biblio(), work.open_access or _OpenAccess()
    licence = work.best_oa_location and work.best_oa_location.license
    return RegistryAnswer(
        registry=OPENALEX,
        id=id,
        keys=tuple({key: None for key in (id, doi, *_keys_in(locations)) if key}),
        updated=work.updated_date or "",
        doi=doi.removeprefix(DOI),
        type=_TYPES.get(work.type or "", "document"),
        titles=tuple(filter(None, [work.title or work.display_name])),
        year=work.publication_year,
        authors=tuple(map(_author, authors)),
        venue=_venue(work),
        numbering=(
            biblio.volume or "",
            biblio.issue or "",
            biblio.first_page or "",
            biblio.last_page or "",
        ),
        funding=_funding(work),
        licences=((licence, ""),) if licence else (),
        is_retracted=bool(work.is_retracted) and work.type not in _NOTICES,
        cited_by=work.cited_by_count,
        cited_by_year=tuple(
            sorted({y.year: y.cited_by_count for y in work.counts_by_year or ()}.items())
        ),
        impact=work.fwci,
        route=access.oa_status or "",
        open_copy=access.oa_url or "",
        organisations=tuple(
            Organisation(
                one.ror,
                one.display_name,
                one.country_code or "",
                sectors=(one.type,) if one.type else (),
            )
            for author in authors
            for one in author.institutions or ()
            if one.ror and one.display_name
        ),
        is_cut=_MOST_IN_A_LIST in (len(authors), len(locations)),
    )


def references(received: bytes | Raw) -> list[ListedReference]:
    keys = map(key_of, _read_cites(received).referenced_works or ())
    return [ListedReference(key) for key in keys if key]


def _keys_in(locations: list[_Location]) -> list[str]:
    keys: list[str] = []
    for location in locations:
        id, page = location.id or "", location.landing_page_url or ""
        is_at_the_resolver = page.startswith(("https://doi.org/", "http://dx.doi.org/"))
        doi = location.doi or (id if id.startswith(DOI) else page if is_at_the_resolver else "")
        keys += doi_key(doi), id if id.startswith(OAI) else ""
    return keys


def _author(authorship: _Authorship) -> ListedAuthor:
    """An older answer does not say which of an author's institutions is in which affiliation."""
    institutions = {one.id: one for one in authorship.institutions or () if one.ror}
    texts = authorship.raw_affiliation_strings or []
    named = {
        one.raw_affiliation_string: one.institution_ids for one in authorship.affiliations or ()
    }
    if not named and len(texts) == 1:
        named = {texts[0]: list(institutions)}
    elif not (named or texts):
        named = {one.display_name: [id] for id, one in institutions.items()}
    affiliations = [
        (text, ror or "")
        for text in texts or filter(None, named)
        for ror in [institutions[id].ror for id in named.get(text) or () if id in institutions]
        or [""]
    ]
    name = authorship.raw_author_name or (authorship.author or _Profile()).display_name
    return ListedAuthor("", name or "", authorship.raw_orcid or "", tuple(affiliations))


def _venue(work: _Work) -> ListedVenue | None:
    """Only a journal or a conference: for a chapter, OpenAlex names the publisher's platform."""
    source = work.primary_location and work.primary_location.source
    if not (source and source.display_name and source.type in ("journal", "conference")):
        return None
    is_a_book = source.type == "conference"
    return ListedVenue(source.display_name, is_a_book, () if is_a_book else (*(source.issn or ()),))


def _funding(work: _Work) -> tuple[Funding, ...]:
    rors = {funder.id: funder.ror or "" for funder in work.funders or ()}
    granted = [
        Funding(
            award.funder_display_name or "",
            (rors.get(award.funder_id, ""),),
            award.funder_award_id or award.award_id or "",
            award.display_name or "",
        )
        for award in work.awards or work.grants or ()
    ]
    return *granted, *(Funding(f.display_name or "", (f.ror or "",)) for f in work.funders or ())
