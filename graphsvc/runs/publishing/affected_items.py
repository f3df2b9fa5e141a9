"""Finds the items in a snapshot that have a file, or that a withdrawal's marks may apply to."""

from collections.abc import Container, Iterable
from itertools import starmap

from pyoxigraph import Literal, NamedNode

from graphsvc.archive.decisions import Decision, RecordKey
from graphsvc.archive.records import Records
from graphsvc.derive.consortium.placement import Consortium
from graphsvc.derive.curation import fingerprints
from graphsvc.derive.curation.mailboxes import WithdrawnMailboxes
from graphsvc.model.registries import DOI, OAI
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot


def items_with(snapshot: Snapshot, files: Iterable[str]) -> list[RecordKey]:
    """The repository and the identifier of each item that has one of these files."""
    view = View(snapshot)
    items = (item for url in files for item in view.sources(NamedNode(url), "ore:aggregates"))
    return snapshot.catalog.items.record_keys(map(view.id, items))


def items_under(snapshot: Snapshot, keys: Iterable[str]) -> list[RecordKey]:
    """The records of the items that a registry may know by one of these keys."""
    view, items = View(snapshot), set[str]()
    for key in keys:
        for start, name in (DOI, "bibo:doi"), (OAI, "gs:oaiIdentifier"):
            if key.startswith(start):
                items.update(map(view.id, view.sources(Literal(key.removeprefix(start)), name)))
    return snapshot.catalog.items.record_keys(items)


def files_with(snapshot: Snapshot, wanted: Container[str]) -> list[str]:
    """The address of each file that has one of these marks."""
    return [
        url for url in snapshot.catalog.nodes.addresses() if fingerprints.of_file(url) in wanted
    ]


def titled_like(snapshot: Snapshot, items: Iterable[str]) -> set[str]:
    """The ids of the items with the title of one of these, as every mark of a work has that."""
    view = View(snapshot)
    titles = {title for id in items for title in view.all(view.node(f"item/{id}"), "gs:sortTitle")}
    return {view.id(item) for title in titles for item in view.sources(title, "gs:sortTitle")}


def touched_by(
    snapshot: Snapshot, decision: Decision, consortium: Consortium, records: Records
) -> list[RecordKey]:
    """The records that a decision may change, with those that have come since it was made."""
    found, ids = list(decision.records), set[str]()
    if decision.kind == "file":
        found += items_with(snapshot, files_with(snapshot, decision.withdrawal.marks))
    elif decision.removes_items and decision.withdrawal.marks:
        ids = titled_like(snapshot, starmap(consortium.item_id, found))
        ids.update(starmap(consortium.item_id, records.names.titled_like(found)))
    elif mailboxes := WithdrawnMailboxes(decision.withdrawal.marks):
        quoting = records.with_a_version(lambda xml: bool(mailboxes.found_in(xml)))
        ids.update(starmap(consortium.item_id, quoting))
    return found + snapshot.catalog.items.record_keys(ids)
