"""Finds what an operator names in a decision, by whatever a complaint comes with."""

import re
from functools import cached_property

from pyoxigraph import Literal, NamedNode

from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation.inheritance import inherited
from graphsvc.derive.curation.succession import Succession
from graphsvc.derive.mapping.record_names import handle_in
from graphsvc.derive.mapping.values.identifiers import value_as
from graphsvc.derive.mapping.values.url import link
from graphsvc.fetch.sources.kind import Partners
from graphsvc.model.iris import id_of
from graphsvc.runs.consortium import gather_consortium
from graphsvc.runs.writer import Writer
from graphsvc.store.graph import lookup
from graphsvc.store.graph.view import Term, View
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot

# One of our own pages or documents, at whichever host the service is reached.
_OWN_PAGE = re.compile(r"https?://[^?#]*/(\w+/[a-z2-7]{16})(?:\.[\w.]+)?(?:[?#].*)?")


class Finder:
    """Nodes are given as paths, such as `item/abc`."""

    def __init__(self, writer: Writer, snapshot: Snapshot) -> None:
        if not snapshot.is_current:  # while it is made again, only the archive can be asked
            snapshot = Snapshot(Manifest(snapshot.base_url))
        self.writer, self.snapshot, self.view = writer, snapshot, View(snapshot)

    def node(self, name: str, *kinds: str) -> str:
        """The node that a name means. A DOI means a work, and a handle or a page an item."""
        return self._nodes(name, *kinds)[0]

    def items(self, name: str) -> list[str]:
        """An item with any counterparts of that name, or all the deposits of a work."""
        try:
            paths = self._nodes(name, "item", "work")
        except lookup.Unknown:
            raise lookup.Unknown(f"no item is known as {name.strip()!r}") from None
        if paths[0].startswith("item/"):
            return paths
        return sorted(f"item/{id}" for id, _ in self.snapshot.catalog.members_of(paths[0]))

    def work_of(self, item: str) -> str:
        return f"work/{self.snapshot.catalog.works.of_item(id_of(item)).id}"

    def are_one_record(self, records: list[RecordKey]) -> bool:
        return len(records) < 2 or self.succession.with_counterparts(records[:1]) >= set(records)

    @cached_property
    def decisions(self) -> list[Decision]:
        """The decisions in force, as they apply to the snapshot's items."""
        logged, heirs = self.writer.archive.decisions.in_force(), self.snapshot.manifest.heirs
        return [inherited(decision, heirs, self.consortium.item_id) for decision in logged]

    @cached_property
    def succession(self) -> Succession:
        return Succession(self.writer.archive.records.names.shared())

    @property
    def partners(self) -> Partners:
        return self._gathered[0]

    @property
    def consortium(self) -> Consortium:
        return self._gathered[1]

    @cached_property
    def _gathered(self) -> tuple[Partners, Consortium]:
        return gather_consortium(self.writer)

    def _nodes(self, name: str, *kinds: str) -> list[str]:
        name = name.strip().removeprefix("<").removesuffix(">")
        if items := self._with(Literal(name), "gs:oaiIdentifier"):
            return self._as_one_record(name, items)
        try:
            own_page = _OWN_PAGE.fullmatch(name)
            return [lookup.find(self.snapshot, own_page[1] if own_page else name, *kinds)]
        except lookup.Unknown:
            if works := sorted(set(map(self.work_of, self._with_doi(name)))):
                if len(works) > 1:
                    raise lookup.ambiguous(self.snapshot, name, works, "work") from None
                return works
            if items := self._with_handle(name) or self._with_page(name):
                return self._as_one_record(name, items)
            raise

    def _as_one_record(self, name: str, items: set[str]) -> list[str]:
        if not self.are_one_record(self.snapshot.catalog.items.record_keys(map(id_of, items))):
            raise lookup.ambiguous(self.snapshot, name, items, "item")
        return sorted(items)

    def _with_doi(self, name: str) -> set[str]:
        doi = value_as("doi", name.partition("#")[0])
        return self._with(Literal(doi), "bibo:doi") if doi else set()

    def _with_handle(self, name: str) -> set[str]:
        records = self.writer.archive.records.names.with_handle(handle_in(name))
        paths = (f"item/{self.consortium.item_id(*key)}" for key in records)
        return set(filter(None, map(self.snapshot.catalog.find, paths)))

    def _with_page(self, name: str) -> set[str]:
        """The items with this start page, whatever its scheme, final slash and fragment."""
        address = name.partition("#")[0].rpartition("://")[2].replace("/id/eprint/", "/")
        for rest in (
            name.rpartition("://")[2].rstrip("/"),
            address.rstrip("/"),
            address.partition("?")[0].rstrip("/"),
        ):
            spellings = (link(f"{s}://{rest}{end}") for s in ("http", "https") for end in ("", "/"))
            found = set[str]()
            for url in filter(None, spellings):
                found |= self._with(NamedNode(url), "foaf:page")
                found |= self._with(Literal(url), "dcterms:identifier")
            if found:
                return found
        return set()

    def _with(self, value: Term, name: str) -> set[str]:
        paths = (
            node.value.removeprefix(self.view.base_url) for node in self.view.sources(value, name)
        )
        return {path for path in paths if path.startswith("item/")}
