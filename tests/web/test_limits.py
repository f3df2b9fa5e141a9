"""No route can starve the others, and the dump is a file that can be resumed."""

import gzip
import socket
from contextlib import ExitStack

import httpx
import pytest
from conftest import Bench, serving
from lxml import html
from papers import paper

from graphsvc.system.errors import DataFolderError
from graphsvc.web import cache, dump, queues
from graphsvc.web.dump_file import DumpFile

MANY_ROWS = "SELECT * { ?s ?p ?o }"
ROUTES = {
    "pages": ["/", "/search?q=gold", "/repec/item/x.ttl"],
    "lists": ["/sitemap.xml", "/changelist.xml"],
    "downloads": ["/search.bib", "/network/institutions.csv"],
    "status": ["/status"],
    "metrics": ["/metrics"],
    "": ["/healthz", "/static/style.css", "/robots.txt", "/sparql?query=ASK{}"],
}


@pytest.fixture
def service(demo):
    """The demo's data with an application of its own."""
    with Bench(demo.folder) as own:
        yield own


def limits_of(service):
    return service._web.extensions["graphsvc.limits"]


@pytest.mark.parametrize("full", ["pages", "lists", "downloads", "status", "metrics"])
def test_a_full_queue_refuses_its_own_routes_and_no_others(full, service, monkeypatch):
    monkeypatch.setitem(queues._QUEUES, full, (1, 0, "Busy."))
    others = [paths[0] for name, paths in ROUTES.items() if name not in (full, "downloads")]
    others += [*ROUTES[""], service.values("?x gs:work []")[0] + ".ttl"]
    with limits_of(service).queues[full].turn():
        refused = [service.get(path) for path in ROUTES[full]]
        assert {service.get(path).status_code for path in others} == {200}
    assert {(answer.status_code, answer.headers["Retry-After"]) for answer in refused} == {
        (503, "5")
    }
    assert service.get(ROUTES[full][0]).status_code == 200


def test_a_request_that_fails_or_moves_to_a_worker_gives_up_its_turn(service, monkeypatch):
    monkeypatch.setitem(queues._QUEUES, "pages", (1, 0, "Busy."))
    paths = [
        "/item/none",
        "/search?page=0",
        "/network/coauthors.csv?ego=Nobody",
        "/search.bib",
        "/",
    ]
    assert [service.get(path).status_code for path in paths] == [404, 400, 400, 200, 200]


@pytest.mark.parametrize("path", ["/", "/search?q=gold", "/sitemap-items-1.xml"])
def test_a_page_stops_at_its_time_limit(path, service):
    limits_of(service).seconds = 0
    assert service.get(path).status_code == 504


@pytest.mark.parametrize(
    ("settings", "status"), [({"query_timeout": 0.001}, 504), ({"query_memory": 10}, 422)]
)
def test_a_download_is_stopped_at_the_limits(settings, status, demo, monkeypatch):
    monkeypatch.setattr(queues, "_LEAST_SECONDS", 0)
    with Bench(demo.folder, **settings) as service:
        limits_of(service).seconds = 30
        assert service.get("/search.bib").status_code == status


def test_a_page_of_results_is_small_however_large_the_result(service):
    def shown(query):
        page = service.get("/sparql", query_string={"query": query, "format": "html"}).text
        return html.fromstring(page).findtext(".//main//h2"), len(page)

    heading, _ = shown(MANY_ROWS)
    assert heading == f"{service.status().triples:,} rows, of which the first 1,000 are shown"
    long_text = "{ SELECT (GROUP_CONCAT(?a) AS ?all) { [] dcterms:abstract ?a } }"
    assert shown(f"SELECT * {{ {long_text} ?s gs:work [] }}")[1] < 3_000_000


def test_clients_that_stop_reading_the_dump_hold_nobody_up(site):
    whole = site.get("dump.nt.gz").content
    with ExitStack() as stalled:
        for number in range(20):
            client = stalled.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            client.connect((site.base_url.host, site.base_url.port))
            client.sendall(b"GET /dump.nt.gz HTTP/1.1\r\nRange: bytes=%d-\r\n\r\n" % number)
            assert client.recv(12) == b"HTTP/1.1 206"
        assert site.get("dump.nt.gz").content == whole


def test_the_dump_is_resumed_after_a_restart_but_not_after_a_change(bench):
    bench.load(paper(1, "Ada Exampleton"))
    first = bench.get("/dump.nt.gz", headers={"Range": "bytes=0-99"})
    rest = {"Range": "bytes=100-", "If-Range": first.headers["ETag"]}
    with serving("serve", "--data", bench.data) as site:
        second = site.get("dump.nt.gz", headers=rest)
        assert (first.status_code, second.status_code) == (206, 206)
        lines = gzip.decompress(first.data + second.content).decode().splitlines()
        assert set(lines) == bench.triples()
        assert site.get("dump.nt.gz", headers={"Range": "bytes=999999-"}).status_code == 416
        end = site.get("dump.nt.gz", headers={"Range": "bytes=-999999"})
        assert end.content == first.data + second.content
        bench.load(paper(2))
        changed = site.get("dump.nt.gz", headers=rest)
    assert changed.status_code == httpx.codes.OK
    assert set(gzip.decompress(changed.content).decode().splitlines()) == bench.triples()


def test_a_dump_that_is_not_ready_is_sent_as_it_grows(service, monkeypatch):
    monkeypatch.setattr(dump, "PATIENCE", 0)
    monkeypatch.setitem(queues._QUEUES, "dump", (1, 0, "Busy."))
    with service.get("/dump.nt.gz") as answer:
        assert answer.content_length is None
        assert set(gzip.decompress(answer.data).decode().splitlines()) == service.triples()
    with limits_of(service).queues["dump"].turn():
        assert service.get("/dump.nt.gz").content_length == len(answer.data)


def test_a_dump_that_fails_is_never_sent_as_whole_and_is_made_again(service):
    file = DumpFile(service._snapshot(), service.data)
    file._process.kill()
    with pytest.raises(DataFolderError, match="could not be written"):
        list(file.follow())
    service._web.extensions["graphsvc.dump"] = file
    assert service.get("/dump.nt.gz").status_code == 503
    file.started -= 3600
    assert gzip.decompress(service.get("/dump.nt.gz").data)


def test_the_cache_counts_what_a_client_puts_in_a_key():
    kept, computed = cache.Cache(), []
    for number in [*range(200), 0]:
        kept.get(
            (number, "x" * 1_000_000), lambda number=number: computed.append(number), lambda _: 0
        )
    assert computed.count(0) == 2
