"""/report: output and open access, as a workbook, a table or a page."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, Response, abort, request

from graphsvc.derive.mapping.values.text import folded
from graphsvc.export.reports.report import MEDIA_TYPES, Report
from graphsvc.export.reports.tables import (
    OPEN_ACCESS,
    UNITS,
    Scope,
    open_access_tables,
    scope_of,
    tables_of,
)
from graphsvc.query.datasets import dataset_of
from graphsvc.query.sparql.dataset import Dataset, answer_query
from graphsvc.system import clock
from graphsvc.system.workers.worker import Workspace
from graphsvc.web.cache import cached
from graphsvc.web.context import asked_year, site, snapshot
from graphsvc.web.queues import in_workspace

routes = Blueprint("reports", __name__)

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'"


class _Order(NamedTuple):
    """All that a worker needs to write a report."""

    scope: Scope
    format: str
    table: str | None
    data: Path
    result_bytes: int


@routes.get("/report/<kind>/<name>")
def report(kind: str, name: str) -> Response:
    id, _, format = name.partition(".")
    format = format or request.args.get("format", "html")  # a form cannot choose an extension
    if (
        kind not in UNITS
        or format not in MEDIA_TYPES
        or not snapshot().catalog.find(f"{kind}/{id}")
    ):
        abort(404, f"Institutions and departments have reports, as {', '.join(MEDIA_TYPES)}.")
    return _respond(
        scope_of(snapshot(), f"{kind}/{id}", asked_year("since"), asked_year("until")), format
    )


@routes.get("/report/open-access")
@routes.get(f"/report/open-access.<any({', '.join(MEDIA_TYPES)}):format>")
def open_access(format: str = "html") -> Response:
    institution, period = (
        request.args.get("institution") or None,
        (asked_year("since"), asked_year("until")),
    )
    scope = scope_of(snapshot(), institution, *period, ["institution"])
    return _respond(scope._replace(topic=OPEN_ACCESS), format)


def _respond(scope: Scope, format: str) -> Response:
    settings = site().settings
    table = request.args.get("table") or None
    order = _Order(scope, format, table, settings.data.absolute(), settings.query_result_bytes)
    write = partial(in_workspace, "downloads", _write, dataset_of(snapshot()), order)
    body = cached((clock.stamp()[:10], order), write, len)  # for one day, as embargoes end
    response = Response(body, mimetype=MEDIA_TYPES[format])
    if format == "html":
        response.headers["Content-Security-Policy"] = _POLICY
    else:
        words = folded(f"{scope.name[:80]} {scope.period} {table or ''}").encode("ascii", "ignore")
        filename = f"{'-'.join(words.decode().split())}.{format}"
        response.headers.set("Content-Disposition", "attachment", filename=filename)
    return response


def _write(workspace: Workspace, dataset: Dataset, order: _Order) -> bytes:
    ask = partial(answer_query, workspace, dataset, limit=order.result_bytes, reshape=None)
    tables = open_access_tables if order.scope.topic == OPEN_ACCESS else tables_of
    return Report(order.scope, tables(order.scope, order.data, ask)).write(
        order.format, order.table
    )
