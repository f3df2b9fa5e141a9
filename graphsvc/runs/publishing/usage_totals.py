"""Matches the archive's monthly usage totals with files and items, and writes them to a draft.

Every publication matches all totals again, as any added or removed item may change a match.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.archive.usage import Total
from graphsvc.derive.describing.usage import MonthlyUsage, describe_usage
from graphsvc.derive.mapping.values.identifiers import PROPERTIES, value_as
from graphsvc.derive.mapping.values.url import link
from graphsvc.read.usage import DOWNLOAD, UNSTATED
from graphsvc.store.graph.view import Term, View
from graphsvc.store.snapshot.draft import Draft

_NAMES = ("gs:oaiIdentifier", "dcterms:identifier")


class Match(NamedTuple):
    item: str  # its id
    file: str  # empty if the events do not say which


def write_usage(
    draft: Draft, totals: Iterable[Total], successors: Mapping[str, str]
) -> dict[str, int]:
    """Write the usage. Returns the numbers of downloads, views and unmatched events.

    `successors` gives, for the OAI identifier of a record that has gone, the item in its place.
    """
    matcher = _Matcher(View(draft.readable()), successors)
    draft.graph.put(map(describe_usage, draft.catalog.usage.replace(matcher.matched(totals))))
    return draft.catalog.usage.totals() | {"unmatched": matcher.unmatched}


class _Matcher:
    def __init__(self, view: View, successors: Mapping[str, str]) -> None:
        self._view, self._successors = view, successors
        self.unmatched = 0  # events

    def matched(self, totals: Iterable[Total]) -> Iterator[MonthlyUsage]:
        for referents, group in groupby(totals, lambda total: total.referents):
            match = self._match(referents.split("\n"))
            for _, kind, month, events in group:
                if match is None:
                    self.unmatched += events
                elif kind == DOWNLOAD or (kind == UNSTATED and match.file):
                    yield MonthlyUsage(match.item, month, match.file, events, 0)
                else:
                    yield MonthlyUsage(match.item, month, "", 0, events)

    def _match(self, referents: list[str]) -> Match | None:
        """The item and file of an event. If several items have the file, one that it names wins."""
        view, items = self._view, f"{self._view.base_url}item/"
        found = [node for referent in referents for node in self._known_as(referent)]
        named = [node for node in found if node.value.startswith(items)]
        for file in (node for node in found if node not in named):
            if holders := sorted(view.sources(file, "ore:aggregates"), key=str):
                item = next((item for item in named if item in holders), holders[0])
                is_file = bool(view.sources(file, "ore:proxyFor"))  # or else a start page
                return Match(view.id(item), file.value if is_file else "")
        if not named:  # several repositories may hold one DOI, so it counts only if one item has it
            by_doi = {item for referent in referents for item in self._with("doi", referent)}
            named = list(by_doi) if len(by_doi) == 1 else []
        return Match(view.id(named[0]), "") if named else None

    def _known_as(self, referent: str) -> Iterator[Term]:
        """Yield a referent's URL variants, as possible files or pages, and the items it names."""
        if address := link(referent):
            rest = address.partition(":")[2]
            for variant in dict.fromkeys([rest, rest.partition("?")[0].partition("#")[0]]):
                yield NamedNode(address.partition(":")[0] + ":" + variant)
                yield NamedNode(("http:" if address.startswith("https") else "https:") + variant)
        if heir := self._successors.get(referent):
            item = self._view.node(f"item/{heir}")
            if any(self._view.quads(item)):
                yield item
        for name in _NAMES:
            yield from sorted(self._view.sources(Literal(referent), name), key=str)
        yield from self._with("handle", referent)

    def _with(self, scheme: str, referent: str) -> list[NamedNode]:
        """The items that have the referent as an identifier of this scheme, however it is spelt."""
        if value := value_as(scheme, referent):
            return sorted(self._view.sources(Literal(value), PROPERTIES[scheme]), key=str)
        return []
