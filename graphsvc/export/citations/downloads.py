"""Works, or one item, as a file for a reference manager."""

from collections.abc import Iterable, Sequence

from graphsvc.export.citations.csl import Reference, reference_of_work
from graphsvc.model.formats import Format
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.discovery import modules_in

_WRITERS = {
    module.FORMAT: module.write for module in modules_in("graphsvc.export.citations.formats")
}
CITATION_FORMATS: tuple[Format, ...] = tuple(_WRITERS)


def write_works(snapshot: Snapshot, ids: Sequence[str], format: Format) -> bytes:
    """The references of the works with these ids, in the given format."""
    works = filter(None, map(snapshot.catalog.works.get, ids))
    return write_references((reference_of_work(View(snapshot), work) for work in works), format)


def write_references(references: Iterable[Reference], format: Format) -> bytes:
    text: str = _WRITERS[format](references)
    return text.encode()
