"""Builds an item from the fields that a descriptive format's rules found."""

import re
from collections.abc import Mapping

from graphsvc.errors import Unusable
from graphsvc.mapping.anzsrc import FieldsOfResearch
from graphsvc.mapping.crosswalks import Crosswalk, Term
from graphsvc.mapping.item import Item, ObjectFile, Venue
from graphsvc.mapping.reader import Remark, Statement, Values
from graphsvc.mapping.signatures import signatures
from graphsvc.mapping.values import titles
from graphsvc.mapping.values.base import Text
from graphsvc.mapping.values.dates import Date
from graphsvc.mapping.values.url import media_type_of

# How the catalogue notes begin that repositories put in dc:description.
_NOTE = re.compile(
    r"comment:|includes (bibliog|index)|thesis \(|(research )?(supported|funded) by|embargo"
    r"|available to|whole document restricted|this electronic version|caption title|in title",
    re.I,
)


def describe(
    values: Values,
    crosswalks: Mapping[str, Crosswalk],
    fields: FieldsOfResearch,
    datestamp: Date | None,
    remarks: list[Remark],
) -> Item:
    found = _titles(values)
    if not found:
        raise Unusable("the record has no title")
    title, *others = found
    genre = min(values.all("genre"), key=_vagueness, default=crosswalks["genre"]["other"])
    issued, year, date_text = _date(values, datestamp, remarks)
    documents = [link for link in values.all("links") if media_type_of(link)]
    return Item(
        title=title,
        alternatives=[other.text for other in others if other.text.value != title.text.value],
        genre=genre,
        issued=issued,
        year=year,
        access=values.first("access"),
        signatures=signatures(values, crosswalks["role"], remarks),
        venues=_venues(values, genre, crosswalks["role"]),
        identifiers=values.all("identifiers"),
        subjects=fields.classify(values.all("keywords") + values.all("classes")),
        files=[
            ObjectFile(link, None, None, [("dcterms:format", media_type_of(link) or None)])
            for link in values.all("files") + documents
        ]
        + [_attachment(file) for file in values.all("attachments") if file.first("address")],
        pages=[],
        links=[link for link in values.all("links") if not media_type_of(link)]
        or values.all("other links"),
        statements=[*values.statements, *_descriptions(values), ("gs:dateText", date_text)],
    )


def _attachment(file: Values) -> ObjectFile:
    address = file.first("address")
    format = ("dcterms:format", file.first("format") or media_type_of(address) or None)
    return ObjectFile(address, file.first("access"), None, [format, *file.statements])


def _vagueness(genre: Term) -> tuple[bool, bool]:
    return genre.vague, genre.rdf_class == "gs:OtherOutput" and genre.vague


def _date(
    values: Values, datestamp: Date | None, remarks: list[Remark]
) -> tuple[Date | None, int | None, str | None]:
    """The date of publication, the year, and the record's own words if they say more."""
    issued = values.first("issued") or min(values.all("other dates"), default=None)
    printed = values.first("date text")
    if issued:
        return issued, issued.year, None if not printed or printed[:10] == issued.value else printed
    if printed:
        return None, None, printed
    remarks.append(Remark("the record has no date of publication"))
    made = values.first("record created") or datestamp
    return None, made.year if made else None, None


def _descriptions(values: Values) -> list[Statement]:
    texts: list[Text] = values.all("descriptions")
    candidates = [t for t in texts if t.value.count(" ") > 3 and not _NOTE.match(t.value)]
    longest = {text.language: text for text in sorted(candidates, key=lambda t: len(t.value))}
    abstracts = () if values.all("abstract") else longest.values()
    return [("dcterms:abstract" if t in abstracts else "dcterms:description", t) for t in texts]


def _titles(values: Values, with_parts: bool = True) -> list[titles.Title]:
    """Each title is built within its own element. The first is the main one."""
    found = []
    for title in values.all("titles"):
        main, subtitles = title.first("main"), title.all("subtitles")
        parts = title.all("parts") if with_parts else []
        if not main and (subtitles or parts):
            main = Text((subtitles or parts)[0])
            subtitles, parts = (subtitles[1:], parts) if subtitles else ([], parts[1:])
        if main:
            found.append(titles.join(main, title.first("non sort", ""), subtitles, parts))
    return found


def _venues(values: Values, genre: Term, roles: Crosswalk) -> list[Venue]:
    venues = []
    for venue in values.all("venues"):
        is_series = venue.first("relation", "").lower() == "series"
        # A series' part number is the item's place in it, not a piece of its title.
        title = next(iter(_titles(venue, with_parts=not is_series)), None)
        identifiers = [identifier for identifier in venue.all("identifiers") if identifier.scheme]
        schemes = {identifier.scheme for identifier in identifiers}
        if not title and not schemes & {"issn", "isbn"}:
            continue
        if is_series:
            rdf_class = "bibo:Series"
        elif "isbn" in schemes and not (genre.host == "bibo:Journal" and "issn" in schemes):
            rdf_class = "bibo:Book"
        else:
            rdf_class = genre.host or "bibo:Journal"
        within = _venues(venue, genre._replace(host="bibo:Series"), roles)
        editors = [("gs:editorName", str(editor.name)) for editor in signatures(venue, roles, [])]
        text = title.text if title else None
        venues.append(Venue(rdf_class, text, identifiers, within, [*venue.statements, *editors]))
    return venues
