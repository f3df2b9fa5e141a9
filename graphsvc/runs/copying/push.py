"""`graphsvc push`: keeps one graph in another store equal to the published one.

For each store, the data folder has a clone of the graph that it was last sent. While a push is
under way there is a second clone, of the graph that is being sent, and the next push finishes that
one first. Sending a change twice does no harm.
"""

import json
import logging
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import httpx
from pyoxigraph import NamedNode, Quad, RdfFormat, Store, serialize

from graphsvc.archive import database
from graphsvc.model.iris import short_id
from graphsvc.runs.copying.store_address import StoreAddress, error_text
from graphsvc.settings import Settings
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import PUSHES, Snapshots
from graphsvc.system.errors import GraphsvcError, SettingsError
from graphsvc.system.parallel import batches
from graphsvc.system.progress import Progress

_TRIPLES_PER_UPDATE = 500  # Virtuoso compiles each update, and gives up on long ones
_TRIPLES_PER_UPLOAD = 20_000
_PATIENCE = 3600  # seconds; emptying a large graph is slow
_STATE = "state.json"
_ESCAPE = re.compile(r"\\\\([uU])?")
_NEITHER_SPARQL_NOR_TURTLE = "graphsvc checks that this is a store, which must refuse this text"
_log = logging.getLogger(__name__)

Sender = Callable[[str], httpx.Response]


@dataclass
class Pushed:
    """The numbers of triples that a push added and removed."""

    added: int = 0
    removed: int = 0


class _State(NamedTuple):
    edition: str
    triples: int
    revised: list[str] | None = None  # the subjects that differ from the previous clone, if known


def push_is_due(settings: Settings) -> bool:
    if not settings.push_url or (snapshot := Snapshots(settings.data).current()) is None:
        return False
    folder = _folder(settings, snapshot)
    return _is_behind(_state(folder / "sent"), snapshot) or (folder / "sending").exists()


def push(settings: Settings, snapshot: Snapshot, full: bool, progress: Progress) -> Pushed:
    if not settings.push_url:
        raise SettingsError("give the store's SPARQL Update endpoint, or set push_url")
    folder = _folder(settings, snapshot)
    sent, sending = folder / "sent", folder / "sending"
    with database.locked(folder):
        target = _Target(settings, snapshot.manifest.base_url, progress)
        for clone in (sent, sending):
            if full or not (_state(clone) and _state(sent)):
                _discard(clone)
        while sending.exists() or _is_behind(_state(sent), snapshot):
            if not sending.exists():
                _clone(snapshot, sending, _state(sent))
            target.update(sent, sending)
            _discard(folder / "replaced")
            if sent.exists():
                sent.rename(folder / "replaced")
            sending.rename(sent)
        _discard(folder / "replaced")
    return target.pushed


def pass_on_withdrawal(
    settings: Settings, graph: Callable[[], Snapshot], number: int, progress: Progress
) -> None:
    """Push at once to the store in the settings, and warn of any other that has been pushed to."""
    own = _folder(settings, graph()) if settings.push_url else None
    if any(folder != own for folder in settings.data.glob(f"{PUSHES}/*")):
        _log.warning("Another store was sent the graph. To update it, run graphsvc push URL.")
    try:
        if own:
            push(settings, graph(), False, progress)
    except GraphsvcError as error:
        raise GraphsvcError(f"it is withdrawn here, as decision {number}, but {error}") from error


def _folder(settings: Settings, snapshot: Snapshot) -> Path:
    address = httpx.URL(settings.push_url).copy_with(userinfo=b"")
    return settings.data / PUSHES / short_id(f"{address} {snapshot.manifest.base_url}")


def _state(clone: Path) -> _State | None:
    try:
        return _State(*json.loads((clone / _STATE).read_text()))
    except (OSError, ValueError, TypeError):
        return None


def _is_behind(state: _State | None, snapshot: Snapshot) -> bool:
    return not state or state.edition != snapshot.manifest.edition


def _discard(clone: Path) -> None:
    (clone / _STATE).unlink(missing_ok=True)
    shutil.rmtree(clone, ignore_errors=True)


def _clone(snapshot: Snapshot, clone: Path, before: _State | None) -> None:
    snapshot.store.backup(clone)  # hard links
    revised = (
        snapshot.catalog.revised_since(before.edition) if before and snapshot.is_current else None
    )
    state = _State(snapshot.manifest.edition, snapshot.manifest.triples, revised)
    (clone / _STATE).write_text(json.dumps(state))


class _Target:
    def __init__(self, settings: Settings, graph: str, progress: Progress) -> None:
        self._updates = StoreAddress(settings.push_url)
        self._uploads = StoreAddress(settings.graph_store_url) if settings.graph_store_url else None
        self._graph, self._progress = graph, progress
        self.pushed = Pushed()
        self._to_recheck: dict[StoreAddress, Sender] = {}

    def update(self, sent: Path, sending: Path) -> None:
        self._send_difference(sent, sending)
        for endpoint, send in self._to_recheck.items():  # a session may have ended meanwhile
            _require_store(endpoint, send)

    def _send_difference(self, sent: Path, sending: Path) -> None:
        state = _state(sending)
        assert state is not None
        try:
            new = Store.read_only(str(sending))
            if not sent.exists():
                self._send_update(f"DROP SILENT GRAPH <{self._graph}>")
                self._add(iter(new), state.triples)
                return
            old = Store.read_only(str(sent))
            for batch in batches(_missing(old, new, state.revised), _TRIPLES_PER_UPDATE):
                self._change("DELETE", batch)
                self.pushed.removed += len(batch)
                self._progress("Removing", self.pushed.removed, 0)
            self._add(_missing(new, old, state.revised), 0)
        except (OSError, RuntimeError) as error:
            raise GraphsvcError(f"{sent.parent} cannot be read ({error}); use --full") from None

    def _add(self, quads: Iterable[Quad], total: int) -> None:
        for batch in batches(quads, _TRIPLES_PER_UPLOAD if self._uploads else _TRIPLES_PER_UPDATE):
            if self._uploads:
                self._send(self._uploads, self._upload, _written(batch))
            else:
                self._change("INSERT", batch)
            self.pushed.added += len(batch)
            self._progress("Adding", self.pushed.added, total)

    def _change(self, verb: str, quads: list[Quad]) -> None:
        self._send_update(f"{verb} DATA {{ GRAPH <{self._graph}> {{\n{_written(quads)}}} }}")

    def _send_update(self, update: str) -> None:
        self._send(self._updates, self._update, update)

    def _send(self, endpoint: StoreAddress, send: Sender, text: str) -> None:
        response = send(text)
        if not response.is_success:
            raise _failure(endpoint, error_text(response)[:600])
        if response.content and endpoint not in self._to_recheck:
            _require_store(endpoint, send)
            self._to_recheck[endpoint] = send

    def _update(self, update: str) -> httpx.Response:
        return _post(self._updates, {}, data={"update": update})

    def _upload(self, triples: str) -> httpx.Response:
        """N-Triples is Turtle, which every such endpoint must take."""
        assert self._uploads is not None
        headers = {"Content-Type": "text/turtle"}
        return _post(self._uploads, {"graph": self._graph}, content=triples, headers=headers)


def _missing(store: Store, other: Store, subjects: list[str] | None) -> Iterator[Quad]:
    """The quads in `store` that `other` lacks, about `subjects` only unless that is None."""
    for subject in [None] if subjects is None else map(NamedNode, subjects):
        yield from (q for q in store.quads_for_pattern(subject, None, None) if q not in other)


def _written(quads: list[Quad]) -> str:
    """Serialise as N-Triples, escaping a u after a backslash: stores may expand `\\u0022` early."""
    triples = (serialize(quads, format=RdfFormat.N_TRIPLES) or b"").decode()
    return _ESCAPE.sub(
        lambda found: f"\\\\\\u00{ord(found[1]):X}" if found[1] else found[0], triples
    )


def _require_store(endpoint: StoreAddress, send: Sender) -> None:
    """Raise if the endpoint accepts invalid text, as a sign-in page would.

    A web page in the response proves nothing, as some real stores confirm updates with one.
    """
    if (response := send(_NEITHER_SPARQL_NOR_TURTLE)).is_success:
        problem = "accepts any text, so it is no SPARQL store; it may be a sign-in page."
        raise _failure(endpoint, f"{problem} It {error_text(response)[:200]}")


def _post(endpoint: StoreAddress, params: dict[str, str], **options: Any) -> httpx.Response:
    try:
        with endpoint.post(params, timeout=_PATIENCE, **options) as response:
            response.read()
            return response
    except httpx.HTTPError as error:
        raise _failure(endpoint, f"cannot be reached: {error}") from None


def _failure(endpoint: StoreAddress, problem: str) -> GraphsvcError:
    return GraphsvcError(
        f"{endpoint.name} {problem}. Push again to catch up, or with --full to start afresh"
    )
