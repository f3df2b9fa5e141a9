"""What the series templates and the Admin files mean for an item from RePEc."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.model.item import Item, Venue
from graphsvc.model.values import Identifier, Text


def series_of(repository: str, handle: str) -> str:
    """The handle of an item's series. Empty if the item is not from RePEc."""
    return ":".join(handle.split(":")[:3]) if repository.startswith("RePEc:") else ""


def barred_series(files: Iterable[AdminFile]) -> set[str]:
    """The series that partners supply themselves. Taking them from RePEc too would double them."""
    barred: set[str] = set()
    for file in files:
        barred.update(entry.id for entry in file.of_kind("series"))
        barred.update(h for r in file.of_kind("repository") for h in r.values.all("not from RePEc"))
    return {"RePEc:" + handle.partition(":")[2].lower() for handle in barred}


class SeriesRule(NamedTuple):
    """Puts each item in its series, or leaves it out if that series is barred."""

    templates: Mapping[str, Mapping[str, str]]  # archive and series templates, by handle
    barred: set[str]

    def adapt(self, repository: str, identifier: str, item: Item) -> Item | None:
        if not (series := series_of(repository, identifier)):
            return item
        if series in self.barred:
            return None
        return _in_series(item, series, self.templates.get(series, {}))

    def inputs(self, repository: str) -> object:
        handles = sorted(h for h in {*self.templates, *self.barred} if h.startswith(repository))
        return [(handle, handle in self.barred, self.templates.get(handle)) for handle in handles]

    def repository_names(self) -> Mapping[str, str]:
        return {
            handle: found["name"] for handle, found in self.templates.items() if "name" in found
        }


def _in_series(item: Item, series: str, template: Mapping[str, str]) -> Item:
    """Add the series as a venue. An article's series is its journal, so it replaces the venue."""
    is_article = item.genre.host == "bibo:Journal"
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
