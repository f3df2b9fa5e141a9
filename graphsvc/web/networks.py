"""/network: collaboration networks, and the shortest chain between two people."""

import json
from functools import partial

from flask import Blueprint, Response, abort, request

from graphsvc.errors import QueryError
from graphsvc.networks.formats.svg import MOST_DRAWN
from graphsvc.networks.network import network_formats, network_of, path_between
from graphsvc.networks.selection import NETWORKS, Filters, select
from graphsvc.snapshot.snapshot import Snapshot
from graphsvc.web.cache import cached
from graphsvc.web.context import snapshot
from graphsvc.web.queues import in_worker

routes = Blueprint("networks", __name__)

MOST_NODES = 5000
_PATH_FORMATS = ("json", "csv")


@routes.get("/network/<name>")
def network(name: str) -> Response:
    name, _, format = name.partition(".")
    is_network = name in NETWORKS and format in network_formats()
    if not is_network and not (name == "path" and format in _PATH_FORMATS):
        abort(404, f"The networks are {', '.join(NETWORKS)}, as {', '.join(network_formats())}.")
    filters, ends = _filters(), (request.args.get("start", ""), request.args.get("end", ""))
    if name == "path":
        write = partial(_path, snapshot(), *ends, filters, format)
    else:
        write = partial(_network, snapshot(), name, filters, format, MOST_NODES)
    body = cached((name, format, filters, ends), lambda: in_worker("downloads", write), len)
    return Response(body, mimetype=network_formats()[format].media_type)


def _network(graph: Snapshot, name: str, filters: Filters, format: str, most_nodes: int) -> bytes:
    ties = select(graph, name, filters)
    if format == "svg":
        ties = ties.strongest(MOST_DRAWN)
    if len(ties.works) > most_nodes:
        advice = f"Narrow it down, or add top={most_nodes}; the command line has no limit."
        raise QueryError("limit", f"The network has {len(ties.works):,} nodes. {advice}")
    return network_of(graph, ties).write(format)


def _path(graph: Snapshot, start: str, end: str, filters: Filters, format: str) -> bytes:
    result = path_between(graph, start, end, filters)
    return result.to_csv() if format == "csv" else json.dumps(result.rows, sort_keys=True).encode()


def _filters() -> Filters:
    given: dict[str, object] = {k: v for k in Filters._fields if (v := request.args.get(k))}
    for name in given.keys() & {"since", "until", "depth", "top"}:
        try:
            given[name] = int(request.args[name])
        except ValueError:
            abort(400, f"{name} must be a whole number.")
    return Filters(**given)  # type: ignore[arg-type]
