"""Times analysts' queries and the named ones beside Virtuoso, over HTTP.

    python benchmarks/queries.py WORK QUERIES... [--named] [--alone] [--seed N]

WORK is what ingest.py has left. In a file of QUERIES, a line "## name" starts each query, and the
seed draws a term for each $variable. Named queries about an author or a series get the busiest one.
All go to /sparql, which keeps no results. A first call is the first time that the server is sent
that query. Both servers have answered a few other queries before,
and the connection is open.
"""

import argparse
import json
import random
import re
import statistics
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from string import Template
from typing import NamedTuple
from urllib.parse import urlsplit

import peers
from client import Client, serving
from pyoxigraph import QueryResultsFormat, QuerySolutions, RdfFormat, parse, parse_query_results

from graphsvc.model.iris import graph_prefixes
from graphsvc.query.named import named_queries
from graphsvc.query.sparql.prologue import with_prologue
from graphsvc.store.snapshot.snapshot import STORE, TABLES
from graphsvc.store.snapshot.snapshots import Snapshots

WARM_UP = [
    "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER isIRI(?o) }",
    "SELECT * { ?s gs:country ?country ; foaf:homepage ?page } LIMIT 1",
]
# Each finds the terms for some $variables: ordinary people and journals, with 10 to 60 items.
CANDIDATES = [
    """SELECT ?author ?name (MIN(?id) AS ?dai) (MIN(?other) AS ?coauthor) {
        { SELECT ?author { [] dcterms:creator ?author }
          GROUP BY ?author HAVING (COUNT(*) >= 10 && COUNT(*) <= 60) }
        ?author foaf:name ?name ; gs:dai ?id ; gs:coauthor ?other
    } GROUP BY ?author ?name ORDER BY ?author""",
    """SELECT ?journal ?journal_title { [] dcterms:isPartOf ?journal .
        ?journal dcterms:title ?journal_title
    } GROUP BY ?journal ?journal_title HAVING (COUNT(*) >= 10 && COUNT(*) <= 60)
    ORDER BY ?journal""",
    """SELECT * { ?institution a gs:Institution ; foaf:name ?institution_name
        FILTER (LANG(?institution_name) = "en") } ORDER BY ?institution""",
]


class Timing(NamedTuple):
    first: float
    again: float
    rows: int


def timed(client: Client, query: str, base_url: str) -> Timing:
    arguments = {
        "query": with_prologue(query, base_url, graph_prefixes(base_url)),
        "default-graph-uri": base_url,
    }
    client.close()  # an idle server may have dropped the connection
    client.get("/sparql", query="ASK {}")
    first = client.get("/sparql", **arguments)
    again = [client.get("/sparql", **arguments) for _ in range(3 if first < 3000 else 1)]
    if client.media_type == "text/turtle":
        rows = len(set(parse(client.body, RdfFormat.TURTLE)))
    else:
        rows = len(json.loads(client.body)["results"]["bindings"])
    return Timing(first, statistics.median(again), rows)


def compare(queries: Mapping[str, str], base_url: str, ours: Client, theirs: Client | None) -> None:
    """The servers take turns, so that a change in the machine's speed affects both alike."""
    own, other, engines = {}, {}, {}
    for name, query in queries.items():
        own[name], engines[name] = timed(ours, query, base_url), ours.engine
        if theirs:
            other[name] = timed(theirs, query, base_url)
    print(f"\n{'milliseconds':<34}   first    again     rows  engine   Virtuoso    again")
    for name, timing in own.items():
        line = f"{name:<34}{timing.first:8.1f} {timing.again:8.1f} {timing.rows:8,}"
        line += f"  {engines[name]:<8}"
        if its := other.get(name):
            line += f" {its.first:8.1f} {its.again:8.1f}"
            if its.rows != timing.rows:
                line += f"  Virtuoso gave {its.rows:,} rows"
        print(line)
    first, again = means(own)
    print(f"{'geometric mean':<34}{first:8.1f} {again:8.1f}", end="")
    if other:
        its_first, its_again = means(other)
        print(f"{its_first:28.1f} {its_again:8.1f}")
        print(f"Our first call takes {first / its_again:.2f} of Virtuoso's repeated one.", end="")
    print(flush=True)


def means(timings: Mapping[str, Timing]) -> tuple[float, float]:
    return (
        statistics.geometric_mean(timing.first for timing in timings.values()),
        statistics.geometric_mean(timing.again for timing in timings.values()),
    )


def read_into_memory(snapshot: Path) -> None:
    """Have the system cache the files that queries read, as Virtuoso has its own in memory."""
    for path in (*(snapshot / STORE).iterdir(), *(snapshot / TABLES).iterdir()):
        path.read_bytes()


def candidates(data: Path) -> list[list[dict[str, str]]]:
    """The terms for the $variables, from a server of its own, whose caches go with it."""
    found = []
    with serving(data) as client:
        for query in CANDIDATES:
            client.get("/sparql", query=query)
            rows = parse_query_results(client.body, QueryResultsFormat.JSON)
            assert isinstance(rows, QuerySolutions)
            found.append([{v.value: str(row[v]) for v in rows.variables} for row in rows])
    return found


def read(path: Path, terms: list[list[dict[str, str]]], rng: random.Random) -> dict[str, str]:
    _, *pieces = re.split(r"^## (.*)\n", path.read_text("utf-8"), flags=re.MULTILINE)
    return {
        name: Template(text).safe_substitute(
            {variable: term for rows in terms for variable, term in rng.choice(rows).items()}
        )
        for name, text in zip(pieces[::2], pieces[1::2], strict=True)
    }


@contextmanager
def loaded_virtuoso(work: Path, base_url: str) -> Iterator[Client]:
    is_loaded = (work / "virtuoso").exists()
    with peers.virtuoso(work / "virtuoso", work, megabytes=4000) as virtuoso:
        if not is_loaded:
            virtuoso.sql(
                f"ld_dir('{work}', 'graph.nt', '{base_url}'); rdf_loader_run(); checkpoint"
            )
        yield Client(urlsplit(virtuoso.root).port or 0)


def named(data: Path, ours: Client) -> dict[str, str]:
    known = {
        "author": ours.busiest("dcterms:creator"),
        "series": ours.busiest("dcterms:isPartOf"),
        "work": ours.busiest("gs:work"),
        "name": "smith",
    }
    return {
        name: query.bind(
            {p.name: known[p.name] for p in query.parameters if p.required}, lambda iri, _: iri
        ).query
        for name, query in named_queries(data).items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("queries", type=Path, nargs="*")
    parser.add_argument("--named", action="store_true", help="the named queries too")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--alone", action="store_true", help="without Virtuoso")
    given = parser.parse_args()
    work = given.work.absolute()
    terms, rng = candidates(work / "data"), random.Random(given.seed)
    snapshot = Snapshots(work / "data").current()
    assert snapshot is not None and snapshot.folder
    base_url = snapshot.manifest.base_url
    with ExitStack() as servers:
        ours = servers.enter_context(serving(work / "data"))
        theirs = None if given.alone else servers.enter_context(loaded_virtuoso(work, base_url))
        for client in filter(None, [theirs, ours]):
            for query in WARM_UP:
                timed(client, query, base_url)
        for path in given.queries:
            read_into_memory(snapshot.folder)
            compare(read(path, terms, rng), base_url, ours, theirs)
        if given.named:
            compare(named(work / "data", ours), base_url, ours, theirs)


if __name__ == "__main__":
    main()
