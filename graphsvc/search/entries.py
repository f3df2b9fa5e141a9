"""What the search index holds of an item's record."""

from collections.abc import Sequence

from graphsvc.mapping.item import Item
from graphsvc.mapping.values.base import Text
from graphsvc.mapping.values.subjects import JEL
from graphsvc.mapping.values.xhtml import RichText
from graphsvc.search.words import prepared

SearchEntry = tuple[int, dict[str, list[str]]]  # its year or 0, and the values of each field


def search_entry(item: Item, institutions: Sequence[str]) -> SearchEntry:
    codes = [subject.code for subject in item.subjects if subject.scheme == JEL]
    texts = {
        "title": [item.title.text.value, *(text.value for text in item.alternatives)],
        "names": list({n: None for s in item.signatures for n in (str(s.name), s.printed)}),
        "keywords": [subject.label.value for subject in item.subjects],
        "abstract": [
            text.value
            for name, text in item.statements
            if name == "dcterms:abstract" and isinstance(text, Text | RichText)
        ],
    }
    facets = {
        "year": [str(item.year)] if item.year else [],
        "type": [item.genre.label or item.genre.key],
        "institution": list(institutions),
        "access": [item.access.label or item.access.key] if item.access else [],
        "jel": list({code[:length] for code in codes for length in (1, 2, 3)}),
    }
    words = {name: list(map(prepared, values)) for name, values in texts.items()}
    return item.year or 0, words | facets
