"""Items as a file for a reference manager."""

from collections.abc import Sequence

from graphsvc.citations.csl import reference
from graphsvc.discovery import modules_in
from graphsvc.graph.catalog_view import CatalogView
from graphsvc.rdf.formats import Format
from graphsvc.snapshot.snapshot import Snapshot

_WRITERS = {module.FORMAT: module.write for module in modules_in("graphsvc.citations.formats")}
CITATION_FORMATS: tuple[Format, ...] = tuple(_WRITERS)


def write_references(snapshot: Snapshot, items: Sequence[str], format: Format) -> bytes:
    """The references of the items with these ids, in the given format."""
    views = ((CatalogView(snapshot), id) for id in items)
    text: str = _WRITERS[format](reference(view, view.node(f"item/{id}")) for view, id in views)
    return text.encode()
