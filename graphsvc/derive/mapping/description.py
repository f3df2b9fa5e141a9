"""Builds an item from the fields that a descriptive format's rules found."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from graphsvc.derive.mapping.addresses import Addresses
from graphsvc.derive.mapping.anzsrc import FieldsOfResearch
from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.dois import further_doi
from graphsvc.derive.mapping.funding import funding_of
from graphsvc.derive.mapping.genres import Genres
from graphsvc.derive.mapping.item_genre import implied_genre, stated_genre
from graphsvc.derive.mapping.jel_keywords import with_jel_codes
from graphsvc.derive.mapping.licences import Licences
from graphsvc.derive.mapping.object_files import locations
from graphsvc.derive.mapping.publication_date import publication_date
from graphsvc.derive.mapping.reader import Remark, Values
from graphsvc.derive.mapping.signatures import signatures
from graphsvc.derive.mapping.supplements import supplements
from graphsvc.derive.mapping.titles import titles_of
from graphsvc.derive.mapping.values.identifiers import at_resolver
from graphsvc.derive.mapping.values.name_lists import is_placeholder
from graphsvc.derive.mapping.values.text import folded
from graphsvc.derive.mapping.values.words import any_of
from graphsvc.derive.mapping.venues import References, appearance
from graphsvc.derive.mapping.versions import other_versions
from graphsvc.model.item import Item
from graphsvc.model.values import Date, PropertyValue, Text
from graphsvc.system.errors import Unusable

_NOTE = re.compile(any_of("catalogue_notes"), re.I)
_NO_ABSTRACT = re.compile(any_of("no_abstract"))
# Workflow notes that old versions of DSpace expose. They include the depositor's e-mail address.
_PROVENANCE = re.compile(
    r"(?:Submitted|Approved for entry into archive|Rejected) by .*@|Made available in DSpace"
)
_LONGEST_PLACEHOLDER = 100


class Tables(NamedTuple):
    """The lookup tables in mappings/, other than the format rules."""

    crosswalks: Mapping[str, Crosswalk]
    genres: Genres
    licences: Licences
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
    roles = tables.crosswalks["role"]
    references = References.of(values, title.text.value)
    stated = stated_genre(values, references, tables.genres)
    appeared = appearance(values, references, title.text.value, stated, roles)
    genre = implied_genre(stated, values, appeared.venues, context.sets, tables.genres)
    if genre.rank > 0 and not values.all("genre"):
        remarks[:] = [remark for remark in remarks if not remark.message.startswith("no genre")]
    related = supplements(values, genre)
    doi = further_doi(values, references.of_the_item(), genre, related.own)
    names = signatures(values, roles, remarks, title.text.language)
    files, links, has_doubtful_file = locations(values, genre, tables.addresses)
    date = publication_date(values, genre, appeared.year, context.datestamp, remarks)
    rights = (text.value for text in values.all("rights"))
    licences = tables.licences.among(values.all("licence"), [*rights, *values.all("licence names")])
    titles = [title.text.value, *(venue.title.value for venue in appeared.venues if venue.title)]
    keywords = with_jel_codes(values.all("keywords"), titles, genre)
    judged = {
        *(("dcterms:license", address) for address in values.all("licence")),
        *(
            ("dcterms:abstract", text)
            for text in values.all("abstract")
            if not _says_something(text)
        ),
    }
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
        issued=date.issued,
        year=date.year,
        access=values.first("access"),
        signatures=names.found,
        venues=appeared.venues,
        identifiers=values.all("identifiers") + doi.found,
        subjects=tables.fields_of_research.classify(keywords + values.all("classes")),
        files=files,
        pages=values.all("page"),
        links=links or [*filter(None, map(at_resolver, values.all("resolvable")))],
        statements=[
            *(statement for statement in values.statements if statement not in judged),
            *(("dcterms:license", licence) for licence in licences),
            *(("gs:conference", name) for name in names.conferences),
            *appeared.statements,
            *_descriptions(values),
            ("gs:dateText", date.text),
        ],
        embargo_end=values.first("embargo end"),
        version=values.first("version"),
        funding=funding_of(values, names.found, tables.crosswalks["funder"]),
        supplements=related.own,
        supplement_to=related.papers,
        other_versions=other_versions(values),
        unknown_types=tuple(word for field, word in values.unusable if field == "genre"),
        doubts=tuple(kind for kind, is_in_doubt in doubts.items() if is_in_doubt),
    )


def _descriptions(values: Values) -> list[PropertyValue]:
    """Without an abstract, the longest description stands in."""
    stated = any(map(_says_something, values.all("abstract")))
    texts = [t for t in values.all("descriptions") if _says_something(t)]
    candidates = [t for t in texts if t.value.count(" ") > 3 and not _NOTE.match(t.value)]
    longest = {text.language: text for text in sorted(candidates, key=lambda t: len(t.value))}
    abstracts = () if stated else longest.values()
    return [
        ("dcterms:abstract" if text in abstracts else "dcterms:description", text) for text in texts
    ]


def _says_something(text: Text) -> bool:
    if len(value := text.value) < _LONGEST_PLACEHOLDER and not any(map(str.isdigit, value)):
        return not (
            is_placeholder(value)
            or _NO_ABSTRACT.fullmatch(folded(value))
            or _PROVENANCE.match(value)
        )
    return not _PROVENANCE.match(value)
