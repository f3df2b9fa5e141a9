"""The endpoint is safe in public."""

import os
import random
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from importlib import import_module

import psutil
import pytest
from conftest import serving, wait_until

from graphsvc import QueryError, Service
from graphsvc.system.workers.pool import Pool

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
SORTED = "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c"


def uncompiled(query):
    return query.replace(" }", " FILTER (BNODE() != ?a || true) }")


@pytest.fixture
def listener():
    """A port of our own that a SERVICE clause is aimed at, to see whether anything arrives."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "service silent <URL> { ?s ?p ?o }",
        "BIND (<URL> AS ?u) SERVICE?u{ ?s ?p ?o }",
        "OPTIONAL { ?s ?p ?o } FILTER EXISTS { SeRvIcE # why\n :x {} }",
        "?s ?p 1SERVICE<URL>{}",
        "FILTER(1<2)SERVICE#>\n<URL>{}",
        "SERVICESILENT<URL>{}",
        r"\u0053ERVICE :x {}",
    ],
)
def test_service_is_refused_however_it_is_written(pattern, listener, demo):
    with pytest.raises(QueryError, match="SERVICE is not allowed") as caught:
        demo.query(f"PREFIX : <URL> SELECT * {{ {pattern} }}".replace("URL", listener))
    assert caught.value.kind == "refused"


def test_what_another_engine_might_take_for_service_is_not_sent_there(listener, demo):
    with pytest.raises(QueryError, match='"trueSERVICE:" is unknown'):
        demo.query(f"PREFIX : <{listener}> SELECT * {{ ?s ?p trueSERVICE:x{{}} }}")
    query = f"PREFIX : <{listener}> SELECT * {{ ?s ?p :a.b.SERVICE:x{{}} }}"
    assert not demo.query(query)
    with Service(demo.data, engine_url=listener) as service, pytest.raises(QueryError) as caught:
        service.query(query)
    assert caught.value.kind == "refused"


def test_the_word_itself_is_harmless(demo):
    result = demo.query(
        """PREFIX service: <urn:service:>  # SERVICE <x> {}
        SELECT ?service ?iri
        { BIND ('a SERVICE <x> {}' AS ?service) BIND (service:service AS ?iri) }"""
    )
    assert result.rows == [{"service": "a SERVICE <x> {}", "iri": "urn:service:service"}]


def test_no_scrambled_query_reaches_out(listener, demo):
    rng = random.Random(1)
    noise = [
        *"\"'#\n<>.:\\{} ",
        "'''",
        "?s ?p ",
        "true",
        "FILTER(1<2)",
        "BIND('' AS ?x)",
        "",
        "",
        "",
    ]
    kinds = set()
    for _ in range(400):
        before, after = ("".join(rng.choices(noise, k=2)) for _ in range(2))
        try:
            demo.query(f"PREFIX : <{listener}> ASK {{ {before}SERVICE{after}:x {{ ?s ?p ?o }} \n}}")
            kinds.add("answered")
        except QueryError as error:
            kinds.add(error.kind)
    assert kinds == {"answered", "refused", "syntax"}


@pytest.mark.parametrize(
    ("limit", "query", "status", "message"),
    [
        (["--query-timeout", "1"], ENDLESS, 504, "limit of 1 seconds"),
        (["--query-result-size", "0.1"], "SELECT * { ?s ?p ?o }", 422, "limit of 0.1 MB"),
        (["--query-result-size", "0.1"], "CONSTRUCT WHERE { ?s ?p ?o }", 422, "limit of 0.1 MB"),
        (["--query-memory", "150"], SORTED, 422, "memory"),
        (["--query-timeout", "1"], uncompiled(ENDLESS), 504, "limit of 1 seconds"),
        (["--query-result-size", "0.1"], uncompiled("SELECT * { ?s ?p ?o }"), 422, "0.1 MB"),
        (["--query-memory", "150"], uncompiled(SORTED), 422, "memory"),
        ([], "ASK " + "{" * 50_000 + "}" * 50_000, 422, "nested too deeply"),
    ],
    ids=[
        "time",
        "result",
        "graph",
        "memory",
        "time row by row",
        "its result",
        "its memory",
        "depth",
    ],
)
def test_a_query_past_a_limit_gets_an_error_and_costs_only_its_worker(
    limit, query, status, message, demo
):
    with serving("serve", "--data", demo.data, *limit) as site:
        response = site.post("sparql", data={"query": query})
        assert (response.status_code, psutil.Process(site.pid).children()) == (status, [])
        assert message in response.text
        # On a busy machine even this query may take a second, so it is asked until it does not.
        asking = (site.get("sparql", params={"query": "ASK { ?s ?p ?o }"}) for _ in range(60))
        assert next(r for r in asking if r.status_code != 504).json()["boolean"] is True


def test_workers_have_the_servers_priority(site):
    site.get("sparql", params={"query": "ASK {}"})
    server = psutil.Process(site.pid)
    workers = [one for one in server.children() if "workers.worker" in one.cmdline()[-1]]
    assert {worker.nice() for worker in workers} == {server.nice()}


def test_the_start_of_a_worker_does_not_count_against_the_time(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text(
        "import sys, time\ntime.sleep(2 * ('pytest' not in sys.modules))\ndef work(_): return 7"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Pool("query", seconds=1.9, megabytes=500)) as pool:
        assert pool.run(import_module("slow_to_load").work) == 7


@pytest.mark.parametrize("ending", ["its time", "the server"])
def test_a_query_that_is_killed_leaves_nothing_on_disk(ending, demo, tmp_path):
    limits = "--query-memory", "400", "--query-timeout", "5" if ending == "its time" else "60"
    query = "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?a ?d"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with (
        serving("serve", "--data", demo.data, *limits, env=environment) as site,
        ThreadPoolExecutor(1) as thread,
    ):
        call = thread.submit(site.get, "sparql", params={"query": query})
        wait_until(lambda: any(tmp_path.glob("graphsvc-query-*/*")) or call.done())
        assert not call.done()
        if ending == "the server":
            psutil.Process(site.pid).kill()
        else:
            assert call.result().status_code in (422, 504)
        wait_until(lambda: not any(tmp_path.iterdir()))


def test_overload_gets_503_and_other_routes_keep_answering(demo):
    limits = "--query-workers", "1", "--query-timeout", "1"
    with serving("serve", "--data", demo.data, *limits) as site, ThreadPoolExecutor(9) as threads:
        calls = [threads.submit(site.get, "sparql", params={"query": ENDLESS}) for _ in range(9)]
        turned_away = next(
            r for call in as_completed(calls) if (r := call.result()).status_code == 503
        )
        assert turned_away.headers["Retry-After"].isdecimal()
        assert site.get("ontology").status_code == 200
        assert not all(call.done() for call in calls)
        assert {call.result().status_code for call in calls} == {503, 504}
