"""/network: networks as files and in the explorer, and the shortest chain between two people."""

import json
import pickle
from codecs import BOM_UTF8
from collections.abc import Callable
from functools import partial
from hashlib import blake2b
from typing import Any
from urllib.parse import urlencode, urlsplit

from flask import Blueprint, Response, abort, render_template, request

from graphsvc.export.networks import timeline
from graphsvc.export.networks.explorer import exploration
from graphsvc.export.networks.formats.svg import MOST_DRAWN
from graphsvc.export.networks.from_query import select_rows
from graphsvc.export.networks.kinds import NETWORKS
from graphsvc.export.networks.network import format_of, network_formats, network_of, path_between
from graphsvc.export.networks.selection import About, Selection, select, shared_works
from graphsvc.export.networks.works import Filters
from graphsvc.query.named import NamedQuery, named_query
from graphsvc.query.sparql.results import Answer, Result
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import QueryError, WrongArgument
from graphsvc.system.memory import infrequent_gc
from graphsvc.web.cache import cached
from graphsvc.web.context import (
    base_url,
    bound,
    is_asked,
    is_for_a_spreadsheet,
    run_query,
    site,
    snapshot,
)
from graphsvc.web.pages import works_by_year
from graphsvc.web.pictures import inline
from graphsvc.web.queues import in_worker

routes = Blueprint("networks", __name__)

Choose = Callable[[Snapshot], Selection]

MOST_NODES = 5000
_TABLES = {"json": "application/json", "csv": "text/csv"}
_NUMBERS: dict[str, Callable[[str], float]] = dict.fromkeys(
    ["since", "until", "depth", "top", "window"], int
)
_NUMBERS |= dict.fromkeys(["min_weight", "min_confidence"], float)
_POLICY = (
    "default-src 'none'; style-src 'self'; img-src 'self' data:; script-src 'self' {};"
    " font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'"
)


@routes.get("/network/<name>")
def network(name: str) -> Response:
    (name, _, ending), filters = name.partition("."), _filters()
    table, _, table_format = ending.rpartition(".")
    if name == "path" and ending in _TABLES:
        ends = request.args.get("start", ""), request.args.get("end", "")
        return _table(partial(path_between, snapshot(), *ends, filters), ending)
    if table == "works" and table_format in _TABLES and name in NETWORKS:
        ends = request.args.get("source", ""), request.args.get("target", "")
        return _table(partial(shared_works, snapshot(), name, filters, *ends), table_format)
    if table == "by-year" and table_format in _TABLES:
        choose, key = _chooser(name, filters)
        window = int(_number("window") if request.args.get("window") else 1)
        return _table(partial(_by_year, snapshot(), choose, window), table_format, key)
    if ending == "html":
        return _explorer(name, filters)
    format = format_of(f".{ending}")
    if not format or ending not in (format, network_formats()[format].extension):
        abort(404, f"The formats are html, {', '.join(network_formats())} and by-year.csv.")
    choose, key = _chooser(name, filters, MOST_DRAWN if format == "svg" else 0)
    body = _made(partial(_file, snapshot(), choose, format, MOST_NODES), key)
    return _sent(body, network_formats()[format].media_type)


def _chooser(name: str, filters: Filters, most_nodes: int = 0) -> tuple[Choose, object]:
    """How a worker gets the network's ties, and what they depend on besides the address."""
    if name in NETWORKS:
        return partial(select, name=name, filters=filters, most_nodes=most_nodes), None
    text = request.args.get("query", "")
    named = (
        NamedQuery(name, "", "", [], text)
        if name == "query"
        else named_query(name, site().settings.data)
    )
    if named is None:
        abort(404, f"The networks are {', '.join(NETWORKS)}, and those of queries.")
    asked = bound(named, {p.name: request.args.get(p.name) for p in named.parameters})
    answer, is_directed = run_query(asked), is_asked("directed")
    choose = partial(_of_answer, answer, {"query": asked.query}, filters, is_directed)
    return choose, blake2b(asked.query.encode() + answer.body).digest()


def _explorer(name: str, filters: Filters) -> Response:
    found, failure, settings = None, None, site().settings
    try:
        choose, key = _chooser(name, filters, MOST_NODES)
        found = pickle.loads(_made(partial(_exploration, snapshot(), choose, MOST_NODES), key))
    except WrongArgument as error:
        failure = error
    given = {name: value for name, value in request.args.items() if value}
    kept = given | ({"top": found.about["top"]} if found and "top" in found.about else {})
    scripts = [settings.graphology_url, settings.sigma_url]
    scripts = scripts if all(scripts) else []
    page = render_template(
        "network.html",
        name=name,
        networks=NETWORKS,
        found=found,
        failure=failure,
        picture=found and inline(found.pictures),
        given=given,
        filters=Filters._fields,
        query=urlencode(kept),
        all_years=_years_of_the_graph() if filters.since or filters.until else [],
        downloads={label: format.extension for label, format in network_formats().items()},
        base_url=base_url(),
        scripts=scripts,
        integrity=settings.sigma_integrity,
    )
    sources = " ".join({"{}://{}".format(*urlsplit(url)): None for url in scripts})
    return Response(
        page, 400 if failure else 200, {"Content-Security-Policy": _POLICY.format(sources)}
    )


def _made(make: Callable[[], bytes], key: object = None) -> bytes:
    return cached((request.full_path, key), lambda: in_worker("downloads", make), len)


def _table(make: Callable[[], Result], format: str, key: object = None) -> Response:
    return _sent(_made(partial(_written, make, format), key), _TABLES[format])


def _sent(body: bytes, media_type: str) -> Response:
    is_for_excel = media_type == _TABLES["csv"] and is_for_a_spreadsheet()
    return Response(BOM_UTF8 + body if is_for_excel else body, 200, {"Vary": "Accept"}, media_type)


def _years_of_the_graph() -> list[int]:
    """How far the sliders can widen a period that the address has narrowed."""
    return [int(bar.period) for bar in works_by_year().bars if bar.period.isdecimal()]


def _filters() -> Filters:
    names = (name for name in Filters._fields if request.args.get(name))
    given: dict[str, Any] = {n: _number(n) if n in _NUMBERS else request.args[n] for n in names}
    return Filters(**given)._replace(suggested=is_asked("suggested"), roll_up=is_asked("roll_up"))


def _number(name: str) -> float:
    try:
        return _NUMBERS[name](request.args[name])
    except ValueError:
        abort(400, f"{name} must be a {'whole ' if _NUMBERS[name] is int else ''}number.")


# These run in a worker.


def _of_answer(
    answer: Answer, source: About, filters: Filters, is_directed: bool, graph: Snapshot
) -> Selection:
    return select_rows(graph, answer.as_result(), source, filters, is_directed)


@infrequent_gc()
def _file(graph: Snapshot, choose: Choose, format: str, most_nodes: int) -> bytes:
    selection = choose(graph).strongest(MOST_DRAWN) if format == "svg" else choose(graph)
    if (size := len(selection.ties.works)) > most_nodes:
        advice = f"Narrow it down, or add top={most_nodes}; the command line has no limit."
        raise QueryError("limit", f"The network has {size:,} nodes. {advice}")
    return network_of(graph, selection).write(format)


@infrequent_gc()
def _exploration(graph: Snapshot, choose: Choose, most_nodes: int) -> bytes:
    return pickle.dumps(exploration(graph, choose(graph).strongest(most_nodes)))


def _by_year(graph: Snapshot, choose: Choose, window: int) -> Result:
    return timeline.by_year(choose(graph).ties, window)


@infrequent_gc()
def _written(make: Callable[[], Result], format: str) -> bytes:
    result = make()
    return result.to_csv() if format == "csv" else json.dumps(result.rows, sort_keys=True).encode()
