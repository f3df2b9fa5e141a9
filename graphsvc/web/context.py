"""What a request handler works with."""

from typing import NamedTuple

from flask import current_app, g, request

from graphsvc.graph.snapshots import Manifest, Snapshot, Snapshots
from graphsvc.settings import DEFAULT_BASE_URL, Settings
from graphsvc.sparql.pool import Pool


class Site(NamedTuple):
    settings: Settings
    snapshots: Snapshots
    pool: Pool


def site() -> Site:
    found: Site = current_app.extensions["graphsvc"]
    return found


def snapshot() -> Snapshot:
    """One snapshot for the whole of a request, even if another is published meanwhile."""
    if "snapshot" not in g:
        empty = Snapshot(Manifest(site().settings.base_url or DEFAULT_BASE_URL))
        g.snapshot = site().snapshots.current() or empty
    chosen: Snapshot = g.snapshot
    return chosen


def base_url() -> str:
    return snapshot().manifest.base_url


def local(address: str) -> str:
    """One of our own IRIs as a path on this server, which need not be at the base URL."""
    if not address.startswith(base_url()):
        return address
    return f"{request.script_root}/{address.removeprefix(base_url())}"
