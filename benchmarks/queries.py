"""Times analysts' queries and the named ones beside Virtuoso, over HTTP.

    python benchmarks/queries.py WORK QUERIES [--alone]

WORK is what ingest.py has left. In the file QUERIES, a line "## name" starts each query. Named
queries about an author or a series get the busiest one. All go to /sparql, which keeps no results.
A first call is the first since graphsvc started, or since Virtuoso read the graph into memory.
"""

import argparse
import json
import re
import statistics
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import peers
from client import Client, serving
from pyoxigraph import RdfFormat, parse

from graphsvc.querying.named import named_queries
from graphsvc.rdf.iris import graph_prefixes
from graphsvc.snapshot.snapshots import Snapshots
from graphsvc.sparql.remote import with_prologue

QUICK = 50  # milliseconds


class Timing(NamedTuple):
    first: float
    again: float
    rows: int


def timed(client: Client, query: str, base_url: str) -> Timing:
    arguments = {
        "query": with_prologue(query, base_url, graph_prefixes(base_url)),
        "default-graph-uri": base_url,
    }
    client.close()
    first = client.get("/sparql", **arguments)
    again = [client.get("/sparql", **arguments) for _ in range(3 if first < 3000 else 1)]
    if client.media_type == "text/turtle":
        rows = len(set(parse(client.body, RdfFormat.TURTLE)))
    else:
        rows = len(json.loads(client.body)["results"]["bindings"])
    return Timing(first, statistics.median(again), rows)


def compare(queries: Mapping[str, str], base_url: str, ours: Client, theirs: Client | None) -> None:
    print(f"\n{'milliseconds':<34}   first    again     rows  engine   Virtuoso    again")
    pairs = []
    for name, query in queries.items():
        own = timed(ours, query, base_url)
        line = f"{name:<34}{own.first:8.0f} {own.again:8.0f} {own.rows:8,}  {ours.engine:<8}"
        if theirs:
            other = timed(theirs, query, base_url)
            pairs.append((own.first, other.first))
            line += f" {other.first:8.0f} {other.again:8.0f}"
            line += "  slower" * (own.first > max(QUICK, other.first))
            line += f"  Virtuoso gave {other.rows:,} rows" * (own.rows != other.rows)
        print(line, flush=True)
    for side, times in zip(("graphsvc", "Virtuoso"), zip(*pairs, strict=True), strict=False):
        print(
            f"{side}: geometric mean {statistics.geometric_mean(times):.0f}, most {max(times):.0f}"
        )


@contextmanager
def loaded_virtuoso(work: Path, base_url: str) -> Iterator[Client]:
    is_loaded = (work / "virtuoso").exists()
    with peers.virtuoso(work / "virtuoso", work, megabytes=4000) as virtuoso:
        if not is_loaded:
            virtuoso.sql(
                f"ld_dir('{work}', 'graph.nt', '{base_url}'); rdf_loader_run(); checkpoint"
            )
        client = Client(urlsplit(virtuoso.root).port or 0)
        timed(client, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER isIRI(?o) }", base_url)
        yield client


def named(data: Path, ours: Client) -> dict[str, str]:
    known = {
        "author": ours.busiest("dcterms:creator"),
        "series": ours.busiest("dcterms:isPartOf"),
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
    parser.add_argument("queries", type=Path)
    parser.add_argument("--alone", action="store_true", help="without Virtuoso")
    given = parser.parse_args()
    work = given.work.absolute()
    _, *pieces = re.split(r"^## (.*)\n", given.queries.read_text("utf-8"), flags=re.MULTILINE)
    snapshot = Snapshots(work / "data").current()
    assert snapshot is not None
    base_url = snapshot.manifest.base_url
    with ExitStack() as servers:
        ours = servers.enter_context(serving(work / "data"))
        theirs = None if given.alone else servers.enter_context(loaded_virtuoso(work, base_url))
        compare(dict(zip(pieces[::2], pieces[1::2], strict=True)), base_url, ours, theirs)
        compare(named(work / "data", ours), base_url, ours, theirs)


if __name__ == "__main__":
    main()
