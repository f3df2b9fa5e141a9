"""/metrics, for Prometheus."""

import logging
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress

from flask import Flask, Response, g, request
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from werkzeug.exceptions import HTTPException

from graphsvc.archive import database
from graphsvc.model.iris import short_id
from graphsvc.model.registries import REGISTRIES
from graphsvc.query.sparql.compiler.failures import fault_log
from graphsvc.runs.copying.push import push_is_due
from graphsvc.system import clock
from graphsvc.system.errors import DataFolderError
from graphsvc.web.context import site, snapshot

_BUCKETS = (0.005, 0.025, 0.1, 0.5, 2.5, 10, 30)
# Route labels that dashboards rely on, where they differ from Flask's endpoint names.
_RELEASED_NAMES = {
    "dump.dump": "dataset.dump",
    "networks.network": "analysis.network",
    "resourcesync.resource_list": "resourcesync.whole",
    "resourcesync.change_list": "resourcesync.whole",
    "resourcesync.resource_list_part": "resourcesync.one_part",
    "resourcesync.change_list_part": "resourcesync.one_part",
}
_COMPILER_FAULTS = Counter(
    "graphsvc_compiler_faults", "Queries that met a fault in the compiler.", registry=None
)


def _count_fault(_: logging.LogRecord) -> bool:
    _COMPILER_FAULTS.inc()
    return True


def install(app: Flask) -> None:
    """Add /metrics. Requests are labelled by route name, so clients cannot create new series."""
    registry = CollectorRegistry()
    fault_log.addFilter(_count_fault)  # once, however many applications there are
    ProcessCollector(registry=registry)
    registry.register(_DataFolder())
    registry.register(_COMPILER_FAULTS)
    requests = Counter("graphsvc_requests", "Answers.", ["route", "status"], registry=registry)
    seconds = Histogram(
        "graphsvc_request_seconds", "Time taken.", ["route"], registry=registry, buckets=_BUCKETS
    )

    @app.before_request
    def start() -> None:
        g.started = time.perf_counter()

    @app.after_request
    def count(response: Response) -> Response:
        route = _RELEASED_NAMES.get(request.endpoint or "", request.endpoint or "none")
        requests.labels(route, response.status_code).inc()
        seconds.labels(route).observe(time.perf_counter() - g.started)
        return response

    @app.get("/metrics")
    def metrics() -> Response:
        return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)


class _DataFolder(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        data = site().settings.data
        with suppress(DataFolderError, HTTPException):
            manifest = snapshot().manifest
            yield _gauge("triples", "Triples in the graph.", manifest.triples)
            yield _gauges("nodes", "Nodes in the graph.", "kind", manifest.counts)
            yield _gauge("published_seconds", "When it last changed.", _time(manifest.published))
            yield _gauge(
                "decisions_lapsed", "Decisions that apply to nothing.", len(manifest.lapsed)
            )
            is_due = push_is_due(site().settings)
            yield _gauge("push_behind", "1 while the external store lacks changes.", is_due)
        damaged = bool(site().snapshots.damage) or site().upgrade.is_lost()
        yield _gauge("snapshot_damaged", "1 if the newest snapshot cannot be served.", damaged)
        with suppress(OSError):
            yield _gauge("disk_free_bytes", "Room for the data.", shutil.disk_usage(data).free)
        with suppress(DataFolderError), database.reading(data) as archive:
            states = {
                _label(archive.moves.shown_key(key)): state
                for key, state in archive.harvests.all().items()
            }
            behind = not archive.is_published()
            yield _gauge("graph_behind", "1 during a run, or after one that failed.", behind)
            times = {key: _time(state.last_success) for key, state in states.items()}
            yield _gauges("harvest_success_seconds", "The last success.", "repository", times)
            failed = {key: any(t.failed for t in s.troubles) for key, s in states.items()}
            yield _gauges("harvest_failed", "1 if the last attempt failed.", "repository", failed)
            registries = (source for source in archive.sources.all() if source.kind in REGISTRIES)
            failed = {s.kind: any(has_failed for *_, has_failed in s.problems) for s in registries}
            yield _gauges("registry_failed", "1 if the last attempt failed.", "registry", failed)


def _label(repository: str) -> str:
    """A repository's label, with its query string hashed, as that may hold a secret."""
    address, _, query = repository.partition("?")
    return f"{address}?{short_id(query)[:4]}" if query else address


def _gauge(name: str, about: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"graphsvc_{name}", about, value)


def _gauges(name: str, about: str, label: str, values: Mapping[str, float]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"graphsvc_{name}", about, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _time(stamp: str) -> float:
    return clock.moment(stamp).timestamp() if stamp else 0
