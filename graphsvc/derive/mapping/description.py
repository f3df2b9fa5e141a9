"""Builds an item from the fields that a descriptive format's rules found."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import quote

from graphsvc.derive.mapping.addresses import Addresses
from graphsvc.derive.mapping.anzsrc import FieldsOfResearch
from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.dois import further_doi
from graphsvc.derive.mapping.genres import THESIS, Genres, is_vague, most_specific, narrowed
from graphsvc.derive.mapping.jel_keywords import with_jel_codes
from graphsvc.derive.mapping.object_files import locations
from graphsvc.derive.mapping.reader import Remark, Values
from graphsvc.derive.mapping.signatures import signatures
from graphsvc.derive.mapping.titles import titles_of
from graphsvc.derive.mapping.values.citations import JOURNAL, SERIES
from graphsvc.derive.mapping.values.url import link
from graphsvc.derive.mapping.venues import References, appearance
from graphsvc.model.item import Item, Venue
from graphsvc.model.values import Date, Identifier, Link, PropertyValue, Term, Text
from graphsvc.system.errors import Unusable

# The opening words of catalogue notes, which repositories put in dc:description.
_NOTE = re.compile(
    r"comment:|includes (bibliog|index)|thesis \(|(research )?(supported|funded) by|embargo"
    r"|available to|whole document restricted|this electronic version|caption title|in title",
    re.I,
)
# Workflow notes that old versions of DSpace expose. They include the depositor's e-mail address.
_PROVENANCE = re.compile(
    r"(?:Submitted|Approved for entry into archive|Rejected) by .*@|Made available in DSpace"
)
_THESIS_NOTE = re.compile(r"(?:\S+ )?(?:th[eè]s(?:is|e)|tes(?:e|is)|disserta\w+|mémoire)\b", re.I)
_PROCEEDINGS = re.compile(r"\bconf(?:\b|erence)|symp(?:\b|osi)|workshop|congres", re.I)
_RESOLVERS = {"handle": "https://hdl.handle.net/", "doi": "https://doi.org/"}
_KINDS_IN_A_CITATION = (THESIS, "bibo:Report", "gs:WorkingPaper")


class Tables(NamedTuple):
    """The lookup tables in mappings/, other than the format rules."""

    crosswalks: Mapping[str, Crosswalk]
    genres: Genres
    addresses: Addresses
    fields_of_research: FieldsOfResearch


class Context(NamedTuple):
    """What a record's header says."""

    datestamp: Date | None
    sets: tuple[str, ...]


def describe(values: Values, tables: Tables, context: Context, remarks: list[Remark]) -> Item:
    found = titles_of(values)
    if not found:
        raise Unusable("the record has no title")
    title, *others = found
    roles, identifiers = tables.crosswalks["role"], values.all("identifiers")
    references = References.of(values, title.text.value)
    stated = _stated_genre(values, references, tables.genres)
    appeared = appearance(values, references, title.text.value, stated, roles)
    genre = _implied_genre(stated, values, appeared.venues, context.sets, tables.genres)
    if genre.rank > 0 and not values.all("genre"):
        remarks[:] = [remark for remark in remarks if not remark.message.startswith("no genre")]
    doi = further_doi(
        identifiers, values.all("related identifiers"), references.of_the_item(), genre
    )
    names = signatures(values, roles, remarks, title.text.language)
    files, links, has_doubtful_file = locations(values, genre, tables.addresses)
    issued, year, date_text = _date(values, context.datestamp, remarks)
    keywords = with_jel_codes(values.all("keywords"), title.text.value, genre)
    doubts = {
        "name": names.has_doubtful_name,
        "venue": appeared.is_in_doubt,
        "doi": doi.is_in_doubt,
        "file": has_doubtful_file,
    }
    return Item(
        title=title,
        alternatives=[other.text for other in others if other.text.value != title.text.value],
        genre=genre,
        issued=issued,
        year=year,
        access=values.first("access"),
        signatures=names.found,
        venues=appeared.venues,
        identifiers=identifiers + doi.found,
        subjects=tables.fields_of_research.classify(keywords + values.all("classes")),
        files=files,
        pages=values.all("page"),
        links=links or _at_resolvers(values.all("resolvable")),
        statements=[
            *values.statements,
            *appeared.statements,
            *_descriptions(values),
            ("gs:dateText", date_text),
        ],
        embargo_end=values.first("embargo end"),
        unknown_types=tuple(word for field, word in values.unusable if field == "genre"),
        doubts=tuple(kind for kind, is_in_doubt in doubts.items() if is_in_doubt),
    )


def _is_specific(genre: Term) -> bool:
    """Whether a genre is so specific that no other field of the record could narrow it down."""
    return genre.rank > 1 and genre.key != "studentThesis"


def _stated_genre(values: Values, references: References, genres: Genres) -> Term:
    """The genre that the record states, narrowed by its degree, notes or citation.

    EPrints calls a report a monograph, and says which kind it is in the citation.
    """
    genre = most_specific(values.all("genre")) or genres["unstated"]
    if _is_specific(genre):
        return genre
    notes = [text.value for text in values.all("descriptions")]
    notes += (reference.text for reference in references.citations + references.relations)
    degrees = values.all("degrees") + [note for note in notes if _THESIS_NOTE.match(note)]
    for reference in references.of_the_item():
        cited = genres.get(re.split(r"[.,]", reference.after_title or "")[0])
        if cited and cited.rdf_class in _KINDS_IN_A_CITATION and cited.rank > genre.rank:
            return cited
    hints = [
        *map(genres.of_degree, degrees),
        genres["studentThesis"] if values.all("degrees") else None,
    ]
    return narrowed(genre, hints)


def _implied_genre(
    genre: Term, values: Values, venues: list[Venue], sets: tuple[str, ...], genres: Genres
) -> Term:
    """Narrow a vague genre such as "text" by the item's venue, collection or sets."""
    if _is_specific(genre):
        return genre
    series = [
        genres.of_collection(v.title.value) for v in venues if v.rdf_class == SERIES and v.title
    ]
    if genre.key == "book" and genres["workingPaper"] in series:  # EPrints' "monograph"
        return genres["workingPaper"]
    genre = narrowed(genre, series)
    journal = next((v.title.value for v in venues if v.rdf_class == JOURNAL and v.title), None)
    if journal and is_vague(genre):
        return genres["conferencePaper" if _PROCEEDINGS.search(journal) else "article"]
    # bepress names the collection where others name the journal, which may be "Cell Reports".
    is_published = venues or any(id.scheme == "doi" for id in values.all("identifiers"))
    if not is_published or any(spec.startswith("publication:") for spec in sets):
        genre = narrowed(genre, map(genres.of_collection, values.all("collections")))
    return narrowed(genre, map(genres.of_set, sets))


def _at_resolvers(identifiers: list[Identifier]) -> list[Link]:
    """The resolver URLs of an item's handles and DOIs, for a record that gives no URL."""
    found = (
        link(_RESOLVERS[id.scheme] + quote(id.value))
        for id in identifiers
        if id.scheme in _RESOLVERS
    )
    return list(filter(None, found))


def _date(
    values: Values, datestamp: Date | None, remarks: list[Remark]
) -> tuple[Date | None, int | None, str | None]:
    """The date of publication, the year, and the date as written if that adds anything."""
    others = values.all("other dates") or values.all("deposit dates")
    issued = values.first("issued") or min(others, default=None)
    printed = values.first("date text")
    if issued:
        return issued, issued.year, None if not printed or printed[:10] == issued.value else printed
    if printed:
        return None, None, printed
    remarks.append(Remark("the record has no date of publication"))
    made = values.first("record created") or datestamp
    return None, made.year if made else None, None


def _descriptions(values: Values) -> list[PropertyValue]:
    texts: list[Text] = [t for t in values.all("descriptions") if not _PROVENANCE.match(t.value)]
    candidates = [t for t in texts if t.value.count(" ") > 3 and not _NOTE.match(t.value)]
    longest = {text.language: text for text in sorted(candidates, key=lambda t: len(t.value))}
    abstracts = () if values.all("abstract") else longest.values()
    return [("dcterms:abstract" if t in abstracts else "dcterms:description", t) for t in texts]
