"""Items as a file for a reference manager."""

from collections.abc import Sequence

from graphsvc.export.citations.csl import reference
from graphsvc.model.formats import Format
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.discovery import modules_in

_WRITERS = {
    module.FORMAT: module.write for module in modules_in("graphsvc.export.citations.formats")
}
CITATION_FORMATS: tuple[Format, ...] = tuple(_WRITERS)


def write_references(snapshot: Snapshot, items: Sequence[str], format: Format) -> bytes:
    """The references of the items with these ids, in the given format."""
    views = ((View(snapshot), id) for id in items)
    text: str = _WRITERS[format](reference(view, view.node(f"item/{id}")) for view, id in views)
    return text.encode()
