"""Builds the Flask application: its routes, common headers and compression."""

from contextlib import ExitStack, closing

from flask import Flask, Response, request
from isal import igzip

from graphsvc.query.sparql.engine import Engine
from graphsvc.runs.publishing.upgrade import Upgrade
from graphsvc.settings import Settings
from graphsvc.settings.shown import note_shown
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.errors import DataFolderError
from graphsvc.web import (
    accent,
    analysis,
    context,
    dataset,
    dump,
    errors,
    examples,
    indexes,
    metrics,
    networks,
    oai,
    operations,
    own_pages,
    pages,
    protocol,
    queues,
    repec,
    reports,
    resources,
    resourcesync,
    search,
    sitemaps,
    templating,
)

MAX_REQUEST_BYTES = 1_000_000
_WORTH_COMPRESSING = 500
_CONDITIONS = ("HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE", "HTTP_IF_MATCH")
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data: https: http:;"
    " font-src 'self'; form-action 'self'; base-uri 'none'"
)
_FOR_EVERY_RESPONSE = {
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "*",
    "X-Content-Type-Options": "nosniff",
}
_FOR_READERS = pages, search, indexes, resources, protocol, analysis, networks, reports, operations
_FOR_CRAWLERS = sitemaps, resourcesync, dataset, dump, examples, repec, oai
_COPIED = [module.routes.name for module in (sitemaps, resourcesync, dump, repec)]


def create_app(
    settings: Settings, snapshots: Snapshots, upgrade: Upgrade, engine: Engine, on_close: ExitStack
) -> Flask:
    """Build the application. Closing `on_close` stops its worker processes."""
    app = Flask(__name__)
    app.config.update(MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES, MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES)
    app.extensions["graphsvc"] = context.Site(
        settings, snapshots, upgrade, engine, note_shown(settings, _published(snapshots))
    )
    templating.install(app, settings)
    for module in (*_FOR_READERS, *_FOR_CRAWLERS, own_pages, accent):
        app.register_blueprint(module.routes)
    errors.install(app)
    metrics.install(app)
    app.before_request(_protect_copies)
    queues.install(app, on_close.enter_context(closing(queues.Limits(settings))))
    app.after_request(_finish)
    app.teardown_request(context.release_snapshot)
    return app


def _protect_copies() -> None:
    if request.blueprint in _COPIED and request.endpoint != "sitemaps.robots":
        context.require_a_graph_to_copy()


def _published(snapshots: Snapshots) -> str:
    try:
        snapshot = snapshots.current()
    except DataFolderError:
        return ""
    return snapshot.manifest.published if snapshot else ""


def _finish(response: Response) -> Response:
    headers = response.headers
    for name, value in _FOR_EVERY_RESPONSE.items():
        headers.add(name, value)
    headers.setdefault("Content-Security-Policy", _POLICY)
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Methods"] = "GET, HEAD, POST, OPTIONS"
        headers["Access-Control-Allow-Headers"] = "*, Authorization, Content-Type"
        headers["Access-Control-Max-Age"] = "86400"
    if response.mimetype == "text/html":
        response.vary.add("Accept-Language")
    if response.status_code != 200 or response.direct_passthrough:
        return response
    if response.is_sequence:
        response.vary.add("Accept-Encoding")
    if request.method in ("GET", "HEAD"):
        headers.setdefault("Cache-Control", "no-cache")  # clients may cache, but must revalidate
        if response.is_sequence:
            response.add_etag(weak=True)  # weak, as it is the same with and without gzip
        if not request.environ.keys().isdisjoint(_CONDITIONS):
            response.make_conditional(request)
    if response.status_code == 200 and response.is_sequence:
        _compress(response)
    return response


def _compress(response: Response) -> None:
    if request.accept_encodings["gzip"] and len(response.data) > _WORTH_COMPRESSING:
        response.data = igzip.compress(response.data, mtime=0)
        response.headers["Content-Encoding"] = "gzip"
