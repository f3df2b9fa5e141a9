"""Two ways of getting descriptions into a store: in bulk, or as differences."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from pyoxigraph import Quad, RdfFormat, Store, parse

from graphsvc.namespaces import graph_prefixes


class Loader:
    """Collects Turtle and hands it on in batches, so that memory stays flat."""

    batch: int

    def __init__(self, path: Path, base_url: str) -> None:
        self.store = Store(path)
        self.growth = 0  # in triples
        self._base_url = base_url
        prefixes = graph_prefixes(base_url).items()
        self._prologue = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in prefixes)
        self._waiting: dict[str, list[str]] = {}
        self._size = 0

    def put(self, subject: str, lines: list[str]) -> None:
        """Make `lines` all that is said of `subject`."""
        self._waiting[subject] = lines
        self._size += len(lines) + 1
        if self._size >= self.batch:
            self._flush()

    def finish(self) -> None:
        """Returns when everything is in the store."""
        self._flush()
        self._wait()

    def close(self, optimise: bool) -> None:
        self.store.flush()
        if optimise:
            self.store.optimize()
        del self.store  # which is how a store is closed

    def _flush(self) -> None:
        nodes = (f"{node} {'; '.join(lines)}.\n" for node, lines in self._waiting.items() if lines)
        self._load(self._prologue + "".join(nodes))
        self._waiting, self._size = {}, 0

    def _load(self, turtle: str) -> None:
        raise NotImplementedError

    def _wait(self) -> None:
        """Until everything that was handed on is in the store."""


class BulkLoader(Loader):
    """For an empty store. Oxigraph loads one batch on another core while the next is written."""

    batch = 400_000
    _loading: Future[None] | None = None

    def _load(self, turtle: str) -> None:
        self.growth += self._size - len(self._waiting)
        self._wait()
        thread = ThreadPoolExecutor(1)
        self._loading = thread.submit(
            self.store.bulk_load,
            turtle.encode(),
            RdfFormat.TURTLE,
            base_iri=self._base_url,
            lenient=True,  # the mapping has checked every IRI and language tag
        )
        thread.shutdown(wait=False)

    def _wait(self) -> None:
        if self._loading:
            self._loading.result()


class PatchLoader(Loader):
    batch = 20_000

    def _load(self, turtle: str) -> None:
        wanted = set(self._parse(turtle))
        subjects = self._parse("".join(f"{node} a <x> ." for node in self._waiting))
        present = {
            quad
            for named in subjects
            for quad in self.store.quads_for_pattern(named.subject, None, None)
        }
        for quad in present - wanted:
            self.store.remove(quad)
        self.store.extend(wanted - present)
        self.growth += len(wanted) - len(present)

    def _parse(self, turtle: str) -> list[Quad]:
        return list(parse(turtle, RdfFormat.TURTLE, base_iri=self._base_url))
