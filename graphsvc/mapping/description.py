"""Builds an item from the fields that a descriptive format's rules found."""

from collections.abc import Mapping

from graphsvc.errors import Unusable
from graphsvc.mapping.crosswalks import Crosswalk, Term
from graphsvc.mapping.item import Item, Venue
from graphsvc.mapping.reader import Remark, Values
from graphsvc.mapping.signatures import signatures
from graphsvc.mapping.values import titles
from graphsvc.mapping.values.base import Text


def describe(values: Values, crosswalks: Mapping[str, Crosswalk], remarks: list[Remark]) -> Item:
    found = _titles(values)
    if not found:
        raise Unusable("the record has no title")
    title, *others = found
    genre = values.first("genre") or crosswalks["genre"]["other"]
    issued, statements = values.first("issued"), values.statements
    printed = values.first("date text")
    if printed and printed.partition("T")[0] != (issued and issued.value):
        statements.append(("gs:dateText", printed))
    return Item(
        title=title,
        alternatives=[other.text for other in others if other.text.value != title.text.value],
        genre=genre,
        issued=issued,
        access=values.first("access"),
        signatures=signatures(values, crosswalks["role"], remarks),
        venues=_venues(values, genre, crosswalks["role"]),
        identifiers=values.all("identifiers"),
        subjects=values.all("keywords") + values.all("classes"),
        files=[],
        pages=values.all("page"),
        statements=statements,
    )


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
