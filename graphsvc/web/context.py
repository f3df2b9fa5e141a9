"""The settings, snapshot, view and URL helpers of the current request."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from flask import abort, current_app, g, request

from graphsvc.query.datasets import dataset_of
from graphsvc.query.named import NamedQuery
from graphsvc.query.sparql.engine import Engine
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Reshape
from graphsvc.runs.publishing.upgrade import Upgrade
from graphsvc.settings import DEFAULT_BASE_URL, Settings
from graphsvc.store.graph.choosing import choose
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.manifest import Manifest
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system import clock

_LOCAL = re.compile(r"https?://(?:localhost|127\.0\.0\.1)[:/]", re.I)
_PLAIN_HOST = re.compile(r"(?:[A-Za-z0-9.-]+|\[[0-9a-fA-F:]+\])(?::[0-9]+)?")


class Site(NamedTuple):
    settings: Settings
    snapshots: Snapshots
    upgrade: Upgrade
    engine: Engine
    settings_changed: dict[str, str]  # when each setting that appears in documents last changed


def site() -> Site:
    found: Site = current_app.extensions["graphsvc"]
    return found


def snapshot() -> Snapshot:
    """One snapshot for the whole of a request, even if another is published meanwhile."""
    chosen: Snapshot | None = g.get("snapshot")
    if chosen is None:
        try:
            chosen = site().snapshots.current()
        finally:
            if chosen is None:
                require_a_graph_unless_new()
        chosen = g.snapshot = chosen or Snapshot(
            Manifest(site().settings.base_url or DEFAULT_BASE_URL)
        )
    return chosen


def require_a_graph_unless_new() -> None:
    """Answer 503 if the snapshots are lost, and have the graph made again."""
    if site().upgrade.is_lost():
        site().upgrade.recover()
        abort(503, "The graph was lost, and has to be made again. Please try later.")


def require_a_graph_to_copy() -> None:
    """Answer 503 where a lost or a rolled-back graph would mislead a mirror or a portal."""
    snapshot()
    if site().upgrade.is_restored():
        site().upgrade.recover()
        abort(503, "The graph is being restored from a backup.")


def release_snapshot(_: BaseException | None) -> None:
    """Drop the request's snapshot: templates leave `g` in a cycle, which would keep it on disk."""
    g.pop("snapshot", None)
    g.pop("view", None)


def run_query(asked: Request, reshape: Reshape | None = None) -> Answer:
    return site().engine.run(dataset_of(snapshot()), asked, reshape)


def is_asked(name: str) -> bool:
    """Whether a switch in the query string is on."""
    return request.args.get(name, "").lower() in ("true", "1", "on", "yes")


def is_for_a_spreadsheet() -> bool:
    """Whether CSV is asked for by a person, in a browser or as a download, and not by a program."""
    return is_asked("download") or "text/html" in request.headers.get("Accept", "")


def asked_year(name: str) -> int | None:
    if given := request.args.get(name, "").strip():
        is_year = given.isdecimal() and len(given) <= len("9999")
        return int(given) if is_year else abort(400, f"{name} must be a year, such as 2020.")
    return None


def bound(named: NamedQuery, given: Mapping[str, object]) -> Request:
    """A named query with its parameters filled in. Nodes may be given by name."""
    return named.bind(given, lambda value, kind: base_url() + choose(snapshot(), value, kind))


def base_url() -> str:
    return snapshot().manifest.base_url


def local(address: str) -> str:
    """One of our own IRIs as a path on this server, which need not be at the base URL."""
    path = address.removeprefix(base_url())
    return address if path == address else f"{request.script_root}/{path}"


def reachable(address: str) -> str:
    """One of our IRIs as a URL to follow. A localhost IRI gets the request's host and port."""
    base = base_url()
    if _LOCAL.match(base) and address.startswith(base) and _PLAIN_HOST.fullmatch(request.host):
        return f"{request.scheme}://{request.host}{local(address)}"
    return address


def public_url(path: str) -> str:
    """The full address of a path on this server, for a client to follow."""
    return reachable(base_url() + path)


def view() -> View:
    """The request's view of the graph. For HTML pages, it prefers the reader's languages."""
    found: View | None = g.get("view")
    if found is None:
        wanted = [tag for tag, quality in request.accept_languages if quality]
        is_page = request.path.endswith(("/", ".html", "/search")) or request.blueprint == "indexes"
        found = g.view = View(snapshot(), wanted[:20] if is_page else ())
    return found


def last_published() -> datetime | None:
    """When the graph, or a setting that documents show, last changed."""
    stamp = max(snapshot().manifest.published, *site().settings_changed.values())
    return clock.moment(stamp) if stamp else None


def all_maps_changed() -> str:
    """When the service, which every resource map names, was last renamed. Empty if never."""
    return site().settings_changed["name"]
