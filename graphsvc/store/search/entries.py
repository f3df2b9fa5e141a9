"""What the search index holds of an item, and of a work that has several deposits."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from graphsvc.derive.describing.deposits import Deposit
from graphsvc.derive.describing.works import Work
from graphsvc.derive.linking.mentions import is_author
from graphsvc.derive.mapping import access
from graphsvc.derive.mapping.values.subjects import JEL
from graphsvc.model.iris import id_of
from graphsvc.model.item import Item, Signature, Venue
from graphsvc.model.names import Name
from graphsvc.model.values import RichText, Text
from graphsvc.store.search.identifiers import keys_of, keys_of_person
from graphsvc.store.search.inflections import forms_in
from graphsvc.store.search.pasted import title_key
from graphsvc.store.search.words import prepared, spellings

OPEN, EMBARGOED, NOT_STATED = access.OPEN.label, access.EMBARGOED.label, "not stated"
MOST_PAIRED = 5  # words of a name


class SearchEntry(NamedTuple):
    """Days are numbers such as 20240229, with zeros for what is not known."""

    date: int
    opens: int  # the day on which its embargo ends
    fields: dict[str, list[str]]


def search_entry(item: Item, deposit: Deposit) -> SearchEntry:
    codes = [subject.code for subject in item.subjects if subject.scheme == JEL]
    venues = list(_all_venues(item.venues))
    titles, keywords = [item.title.text, *item.alternatives], [s.label for s in item.subjects]
    abstracts = [
        text
        for name, text in item.statements
        if name == "dcterms:abstract" and isinstance(text, Text | RichText)
    ]
    texts = {
        "title": [title.value for title in titles],
        "names": list({n: None for s in item.signatures for n in _spellings_of(s)}),
        "keywords": [keyword.value for keyword in keywords],
        "venue": [venue.title.value for venue in venues if venue.title],
        "abstract": [abstract.value for abstract in abstracts],
        "affiliation": list(
            {a: None for s in item.signatures if s.statements for a in s.affiliations}
        ),
    }
    authors = [s for s in item.signatures if is_author(s)] or item.signatures
    exact = {
        "jel": jel_levels(codes),
        "signed": [_signed(signature.name) for signature in authors],
        "keys": [" ".join(_keys(item, venues) | _title_keys(texts["title"]))],
        "forms": [" ".join(_forms(item, [*titles, *keywords, *abstracts]))],
    }
    words = {name: list(map(prepared, values)) for name, values in texts.items()}
    return _with_facets(words | exact, Work([deposit]))


def entry_of_work(work: Work, entries: Sequence[SearchEntry]) -> SearchEntry:
    """A work has the words of all its deposits."""
    fields = {
        name: list({value: None for entry in entries for value in entry.fields[name]})
        for name in entries[0].fields
    }
    return _with_facets(fields, work)


def _with_facets(fields: dict[str, list[str]], work: Work) -> SearchEntry:
    """The index has the day on which an embargo ends, and a search sees whether that has come."""
    rights = work.access.today
    opens = work.access.opens if rights in (access.OPEN, access.EMBARGOED) else ""
    facets = {
        "year": [str(work.year)] if work.year else [],
        "type": [work.source("type").genre_label],
        "institution": work.institutions,
        "organisation": [id_of(p) for p in work.organisations if p.startswith("organisation/")],
        "author": work.people,
        "links": [f"department/{id}" for id in work.units],
        "access": [EMBARGOED if opens else (rights.label or rights.iri) if rights else NOT_STATED],
    }
    return SearchEntry(as_day(work.source("date").issued), as_day(opens), fields | facets)


def jel_levels(codes: Iterable[str]) -> list[str]:
    return sorted({code[:length] for code in codes for length in (1, 2, 3)})


def as_day(date: str) -> int:
    return int(date[:10].replace("-", "").ljust(8, "0"))


def pairs_of(words: Iterable[str]) -> list[str]:
    """Each two words of a name as one term, so that they are found in one name, in any order."""
    return [f"{one}_{other}" for one, other in combinations(sorted(set(words)), 2)]


@lru_cache(maxsize=16_384)
def _signed(name: Name) -> str:
    words = spellings(str(name))
    initials = [word[0] for word in spellings(name.given)]
    return " ".join([*words, *pairs_of(words[: MOST_PAIRED - 1] + words[-1:] + initials[:2])])


def _spellings_of(signature: Signature) -> list[str]:
    others = (str(value) for name, value in signature.statements if name == "skos:altLabel")
    return [str(signature.name), signature.printed, *others]


def _all_venues(venues: Iterable[Venue]) -> Iterable[Venue]:
    for venue in venues:
        yield venue
        yield from _all_venues(venue.within)


def _title_keys(titles: list[str]) -> set[str]:
    """References often leave out the subtitle."""
    return {title_key(text) for title in titles for text in (title, title.partition(": ")[0])}


def _forms(item: Item, texts: Iterable[Text | RichText]) -> set[str]:
    """A text that states no language is taken to be in those of the item."""
    languages = [str(tag) for name, tag in item.statements if name == "dcterms:language"]
    return {
        form
        for text in texts
        for language in ([text.language] if text.language else languages)
        for form in forms_in(text.value, language)
    }


def _keys(item: Item, venues: list[Venue]) -> set[str]:
    numbers = [*item.identifiers, *(id for venue in venues for id in venue.identifiers)]
    stated = (
        str(value) for name, value in item.statements if name == "dcterms:identifier" and value
    )
    texts = {
        *(text for id in numbers for text in (id.value, id.given)),
        *stated,
        *item.pages,
        *item.links,
        item.oai_identifier,
    }
    people = (id.value for s in item.signatures for id in s.ids if id.scheme != "cris")
    # A number that is no DAI here would look like one.
    own = {key for text in texts for key in keys_of(text) if not key.startswith("dai:")}
    return own.union(*map(keys_of_person, people))
