"""What the series and archive templates, and the Admin files, mean for an item from RePEc."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.item import Item, Venue
from graphsvc.mapping.values.base import BadValue, Text
from graphsvc.mapping.values.identifiers import Identifier, identifier

Templates = Mapping[str, Mapping[str, str]]  # by handle


def series_of(handle: str) -> str:
    return ":".join(handle.split(":")[:3])


def barred_series(files: Iterable[AdminFile]) -> set[str]:
    """Those that partners supply themselves: taking them from RePEc too would double them."""
    barred: set[str] = set()
    for file in files:
        barred.update(entry.id for entry in file.of_kind("series"))
        barred.update(h for r in file.of_kind("repository") for h in r.values.all("not from RePEc"))
    return {"RePEc:" + handle.partition(":")[2].lower() for handle in barred}


def in_its_series(item: Item, handle: str, templates: Templates) -> Item:
    """An article's series is its journal."""
    series = series_of(handle)
    template, is_article = templates.get(series, {}), item.genre.host == "bibo:Journal"
    journal = item.venues[0].title if is_article and item.venues else None
    ids = [Identifier(series, "repec", series)]
    with suppress(BadValue):
        ids += filter(None, [identifier(f"urn:issn:{template.get('issn')}")])
    venue = Venue(
        "bibo:Journal" if is_article else "bibo:Series",
        Text(template["name"]) if "name" in template else journal or Text(series),
        ids,
        [],
        [("dcterms:publisher", template.get("provider-name") or template.get("publisher-name"))],
    )
    return item._replace(venues=[venue] if is_article else [*item.venues, venue])
