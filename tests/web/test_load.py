"""A real server under load, while the graph is published again and again."""

import os
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
from conftest import serving
from measure import megabytes_on_disk
from prometheus_client.parser import text_string_to_metric_families
from records import name, record, response

PUBLISHES = int(os.environ.get("PUBLISHES", 88))
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


def generation(number):
    """The number is in two items, which the store, the catalog and the index each have."""
    author = name(f"Gen{number}x", "Madeup", "atlantis.example/dai/7")
    stamp = f"2020-01-01T{number // 60:02}:{number % 60:02}:00Z"
    return response(*(record(n, f"Paper {n} Gen{number}x", author, "", stamp) for n in (1, 2)))


def test_no_request_fails_or_mixes_snapshots_and_nothing_piles_up(bench):
    bench.load(generation(0))
    item, author = bench.values("?x gs:work []")[0], bench.values("?x a foaf:Person")[0]
    paths = [
        *(item.partition("8000")[2] + ending for ending in (".ttl", ".rdf", ".html")),
        *(author.partition("8000")[2] + ending for ending in (".ttl", ".html")),
        "/search?q=paper",
        "/queries/items-without-files.json",
        "/sparql?query=SELECT * { [] dcterms:title ?t ; dcterms:creator/foaf:name ?n }",
    ]
    stop = threading.Event()

    def browse(site):
        seen = []
        with httpx.Client(base_url=site.base_url, timeout=60, trust_env=False) as client:
            while not stop.wait(0.02):
                answer = client.get(path := paths[len(seen) % len(paths)])
                numbers = re.findall(r"Gen(\d+)x", answer.text)
                assert (answer.status_code, len(set(numbers)), len(numbers) > 1) == (
                    200,
                    1,
                    True,
                ), path
                seen.append(int(numbers[0]))
        return seen

    in_production = os.environ | {"MALLOC_ARENA_MAX": "2"}
    with (
        serving("serve", "--data", bench.data, env=in_production) as site,
        ThreadPoolExecutor(2) as threads,
    ):
        server, readers = psutil.Process(site.pid), [threads.submit(browse, site) for _ in range(2)]
        samples = []
        try:
            for number in range(1, PUBLISHES + 1):
                bench.load(generation(number))
                family = [server, *server.children()]
                memory, files = server.memory_info().rss / 1e6, sum(p.num_fds() for p in family)
                writer_files = psutil.Process().num_fds()
                samples.append((memory, files, writer_files, megabytes_on_disk(bench.data)))
        finally:
            stop.set()
        for reader in readers:
            seen = reader.result()
            assert seen == sorted(seen)
            assert len(set(seen)) > PUBLISHES / 4
    # The least over 24 publishes, as the store is compacted at every eighth.
    early, late = (map(min, zip(*part, strict=True)) for part in (samples[40:64], samples[-24:]))
    growth = [after - before for before, after in zip(early, late, strict=True)]
    assert all(found < most for found, most in zip(growth, (25, 12, 10, 1), strict=True)), growth


def test_runaway_queries_do_not_hold_up_resource_maps(demo):
    item = demo.values("?x gs:work []")[0].partition("8000")[2]
    with ThreadPoolExecutor(30) as threads, serving("serve", "--data", demo.data) as site:
        queries = [
            threads.submit(site.get, "/sparql", params={"query": ENDLESS}) for _ in range(30)
        ]
        while sum(query.done() for query in queries) < 20:  # those that are turned away
            assert site.get(f"{item}.ttl").status_code == 200
        assert {site.get(f"{item}.ttl").status_code for _ in range(100)} == {200}
        assert sum(not query.done() for query in queries) >= 2
        psutil.Process(site.pid).terminate()


def test_metrics(bench, ir):
    bench.add(ir.url)
    bench.harvest()
    for path in ("/search", "/search", "/no/such/page"):
        bench.get(path)
    found = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(bench.get("/metrics").text)
        for sample in family.samples
    }
    key = bench.status().repositories[0].key
    assert found["graphsvc_requests_total", "search.page", "200"] == 2
    assert found["graphsvc_requests_total", "none", "404"] == 1
    assert found["graphsvc_request_seconds_count", "search.page"] == 2
    assert found["graphsvc_nodes", "item"] == 9
    assert found["graphsvc_triples",] == bench.status().triples
    assert (
        found["graphsvc_harvest_success_seconds", key] > found["graphsvc_harvest_failed", key] == 0
    )
    assert found["graphsvc_graph_behind",] == 0
