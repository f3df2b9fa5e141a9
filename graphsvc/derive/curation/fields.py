"""The fields that can be corrected: how a value is cleaned, read from an item, and put in it."""

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from graphsvc.derive.linking.mentions import is_author, slots_of
from graphsvc.derive.linking.name_forms import fit, form_of
from graphsvc.derive.mapping.access import EMBARGOED, access_of
from graphsvc.derive.mapping.classified_text import jel_codes_of
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.values import names
from graphsvc.derive.mapping.values.base import BadValue, quoted
from graphsvc.derive.mapping.values.citations import JOURNAL, SERIES
from graphsvc.derive.mapping.values.dates import calendar_date
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.derive.mapping.values.language import language
from graphsvc.derive.mapping.values.name_lists import Named, names_in
from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.derive.mapping.values.text import string, text
from graphsvc.derive.mapping.values.titles import join
from graphsvc.derive.mapping.values.url import link
from graphsvc.model.iris import doi_link
from graphsvc.model.item import Item, Signature, Venue
from graphsvc.model.names import Name
from graphsvc.model.values import Date, Identifier, Link, PropertyValue, Subject, Term, Text

NAME, SUBJECT, NOTHING = "name", "subject", "none"
ADD_AUTHOR, REMOVE_AUTHOR = "add-author", "remove-author"
OF_A_NAME = NAME, REMOVE_AUTHOR  # these apply only while the record has that name
CONFIRM, REJECT, ALL_CODES = "confirm", "reject", "all"  # a verdict on a suggested subject
_FINAL_ISSN = re.compile(r"(?:^|[ ,;(]+)(?:e?-?issn:? ?)?([0-9]{4}-[0-9]{3}[0-9X])\)?$", re.I)


class Field(NamedTuple):
    """Each function's last argument, the slot, says which name or which JEL code is meant."""

    clean: Callable[[str, Mapper], Any]  # raises BadValue
    read: Callable[[Item, str], str]
    put: Callable[[Item, Any, str], Item]


def _without(statements: Iterable[PropertyValue], *properties: str) -> list[PropertyValue]:
    return [statement for statement in statements if statement[0] not in properties]


def _values(item: Item, wanted: str) -> list[str]:
    found = (value for name, value in item.statements if name == wanted and value)
    return [getattr(value, "iri", None) or getattr(value, "value", str(value)) for value in found]


def _replacing(name: str, clean: Callable[[str, Mapper], list[Any]]) -> Field:
    """A field whose values are those of one property. The value "none" removes them."""
    return Field(
        lambda value, mapper: [] if value.lower() == NOTHING else clean(value, mapper),
        lambda item, _: ", ".join(_values(item, name)),
        lambda item, values, _: item._replace(
            statements=[*_without(item.statements, name), *((name, value) for value in values)]
        ),
    )


def _clean_title(value: str, _: Mapper) -> Text:
    if not (title := text(value)):
        raise BadValue("a title cannot be empty")
    return title


def _put_title(item: Item, title: Text, _: str) -> Item:
    return item._replace(
        title=join(title._replace(language=item.title.text.language), "", [], []),
        alternatives=[other for other in item.alternatives if other.value != title.value],
    )


def _read_date(item: Item, _: str) -> str:
    return item.issued.value if item.issued else "".join(_values(item, "gs:dateText"))


def _clean_date(value: str, _: Mapper) -> Date | None:
    try:
        return calendar_date(value)
    except BadValue as bad:  # a record's year would be kept, but the operator can be asked again
        raise BadValue(str(bad).removesuffix("; kept the year")) from None


def _put_date(item: Item, date: Date, _: str) -> Item:
    statements = _without(item.statements, "gs:dateText", "gs:issuedUntil")
    return item._replace(issued=date, year=date.year, statements=statements)


def _clean_type(value: str, mapper: Mapper) -> Term:
    if not (genre := mapper.genres.get(value)):
        raise BadValue(f"{quoted(value)} is not a type such as article, book or working paper")
    return genre


def _read_venue(item: Item, _: str) -> str:
    parts = ([v.title and v.title.value, *(id.value for id in v.identifiers)] for v in item.venues)
    return "; ".join(" ".join(filter(None, venue)) for venue in parts)


def _clean_venue(value: str, _: Mapper) -> Venue | None:
    """Read a name, an ISSN, or a name followed by its ISSN."""
    if value.lower() == NOTHING:
        return None
    number = _FINAL_ISSN.search(value)
    try:
        issn = number and identifier(f"ISSN {number[1]}")
    except BadValue:
        if number and ("issn" in number[0].lower() or not number.start()):
            raise
        issn = None  # such as the years in "Papers 1998-1999"
    title = text(value[: number.start()] if number and issn else value)
    if not (title or issn):
        raise BadValue(f"{quoted(value)} is no venue's name")
    return Venue("", title, [issn] if issn else [], [], [])


def _put_venue(item: Item, venue: Venue | None, _: str) -> Item:
    """Replace the journal or the book, or else the series. The old one's ISSN goes with it."""
    replaced = [v for v in item.venues if v.rdf_class != SERIES] or item.venues
    kept = [v for v in item.venues if v not in replaced]
    usual = replaced[0].rdf_class if replaced else JOURNAL
    rdf_class = item.genre.host if item.genre.rank > 0 and item.genre.host else usual
    return item._replace(
        venues=[venue._replace(rdf_class=rdf_class), *kept] if venue else kept,
        identifiers=[id for id in item.identifiers if id.scheme != "issn"],
        statements=_without(item.statements, "dcterms:bibliographicCitation"),
    )


def _dois(item: Item) -> list[str]:
    return sorted({id.value for id in item.identifiers if id.scheme == "doi"})


def _clean_doi(value: str, _: Mapper) -> Identifier | None:
    if value.lower() == NOTHING:
        return None
    if not (found := identifier(value)) or found.scheme != "doi":
        raise BadValue(f"{quoted(value)} is not a valid DOI")
    return found


def _put_doi(item: Item, doi: Identifier | None, _: str) -> Item:
    """Replace the DOI, also where it is an identifier in another spelling, or the item's link."""

    def is_old(value: object) -> bool:
        try:
            found = identifier(value) if isinstance(value, str) else None
        except BadValue as bad:
            return str(bad).endswith("DOI")
        return bool(found and found.scheme == "doi")

    def relinked(links: list[Link]) -> list[Link]:
        kept = [link for link in links if not is_old(link)]
        return [Link(doi_link(doi.value))] if doi and links and not kept else kept

    others = [id for id in item.identifiers if id.scheme != "doi" and not is_old(id.given)]
    return item._replace(
        identifiers=[*others, doi] if doi else others,
        pages=relinked(item.pages),
        links=relinked(item.links),
        statements=[s for s in item.statements if s[0] != "dcterms:identifier" or not is_old(s[1])],
    )


def _read_access(item: Item, _: str) -> str:
    stated = [item.access, *(file.access for file in item.files)]
    return ", ".join(dict.fromkeys(access.label or access.key for access in stated if access))


def _clean_access(value: str, mapper: Mapper) -> Term:
    if not (access := mapper.crosswalks["access"].get(value)):
        raise BadValue(f"{quoted(value)} is not open, embargoed, restricted or closed")
    return access


def _put_access(item: Item, access: Term, _: str) -> Item:
    """Set the access of the item and of all its files. Only a running embargo keeps its end."""
    keeps_end = access.key == EMBARGOED.key and access_of(item).today is EMBARGOED
    dropped = ["gs:availableUntil"] + ([] if keeps_end else ["dcterms:available"])
    files = [
        f._replace(access=access, statements=_without(f.statements, *dropped)) for f in item.files
    ]
    return item._replace(access=access, files=files, statements=_without(item.statements, *dropped))


def _clean_languages(value: str, _: Mapper) -> list[str]:
    return list(filter(None, map(language, re.split("[;,]", value))))


def _clean_licence(value: str, mapper: Mapper) -> list[Term | Link]:
    if not (licence := mapper.licences.named_in(value) or link(value)):
        raise BadValue(f"{quoted(value)} is neither an address nor a licence such as CC BY 4.0")
    return [licence]


def _read_name(item: Item, slot: str) -> str:
    found = (s for s, own in zip(item.signatures, slots_of(item), strict=True) if own == slot)
    return next((signature.printed for signature in found), "")


def _clean_name(value: str, mapper: Mapper) -> Named:
    found = names_in(string(value), mapper.crosswalks["role"].get)
    if len(found) != 1 or not any(map(str.isalpha, found[0].printed)):
        raise BadValue(f"{quoted(value)} is not one name")
    return found[0]


def _put_name(item: Item, named: Named, slot: str) -> Item:
    """Replace one name. An organisation stays one, unless the new name is "Family, Given"."""
    signatures = list(item.signatures)
    for position, own in enumerate(slots_of(item)):
        if own == slot:
            old = signatures[position]
            is_body = named.is_body or (old.corporate and "," not in named.printed)
            signatures[position] = old._replace(
                name=Name("", named.printed) if is_body else names.from_whole(named.printed),
                printed=named.printed,
                corporate=is_body,
                ids=sorted({*old.ids, *named.ids}),
                uncorrected=old.name,
            )
    return item._replace(signatures=signatures)


def _clean_author(value: str, mapper: Mapper) -> Signature:
    named = _clean_name(value, mapper)
    name = Name("", named.printed) if named.is_body else names.from_whole(named.printed)
    role = mapper.crosswalks["role"]["aut"]
    return Signature(name, named.printed, named.is_body, [role], sorted(named.ids), [], (), name)


def _put_author(item: Item, author: Signature, slot: str) -> Item:
    """Add an author, unless the record has them by now. The slot starts with their place."""
    forms = (form_of(signature.name) for signature in item.signatures if is_author(signature))
    if any(fit(form, form_of(author.name)) for form in forms):
        return item
    signatures = list(item.signatures)
    places = [n for n, signature in enumerate(signatures) if is_author(signature)]
    place = int(slot.partition(" ")[0]) or len(places) + 1
    signatures.insert(
        places[place - 1] if places[place - 1 :] else max(places, default=-1) + 1, author
    )
    return item._replace(signatures=signatures)


def _without_name(item: Item, _: object, slot: str) -> Item:
    signed = zip(item.signatures, slots_of(item), strict=True)
    return item._replace(signatures=[signature for signature, own in signed if own != slot])


def _put_verdict(item: Item, verdict: str, code: str) -> Item:
    is_new = verdict == CONFIRM and code not in jel_codes_of(item)
    return (
        item._replace(subjects=[*item.subjects, Subject(Text(code), JEL, code)]) if is_new else item
    )


# In the order in which they are applied, as the kind of venue depends on the type.
FIELDS = {
    "title": Field(_clean_title, lambda item, _: item.title.text.value, _put_title),
    "date": Field(_clean_date, _read_date, _put_date),
    "type": Field(
        _clean_type,
        lambda item, _: item.genre.label or item.genre.key,
        lambda item, genre, _: item._replace(genre=genre, unknown_types=()),
    ),
    "venue": Field(_clean_venue, _read_venue, _put_venue),
    "doi": Field(_clean_doi, lambda item, _: ", ".join(_dois(item)), _put_doi),
    "access": Field(_clean_access, _read_access, _put_access),
    "language": _replacing("dcterms:language", _clean_languages),
    "abstract": _replacing("dcterms:abstract", lambda value, _: [text(value)]),
    "licence": _replacing("dcterms:license", _clean_licence),
    NAME: Field(_clean_name, _read_name, _put_name),
    REMOVE_AUTHOR: Field(lambda value, _: value, _read_name, _without_name),
    ADD_AUTHOR: Field(_clean_author, lambda *_: "", _put_author),
    SUBJECT: Field(
        lambda verdict, _: verdict,
        lambda item, _: ", ".join(sorted(jel_codes_of(item))),
        _put_verdict,
    ),
}
SYNONYMS = {
    "year": "date",
    "genre": "type",
    "journal": "venue",
    "author": NAME,
    "license": "licence",
}
