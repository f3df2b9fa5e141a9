"""Times look-ups beside the bare `oxigraph` server, and resource maps, search and pages.

    python benchmarks/serving.py WORK [--oxigraph EXECUTABLE]

WORK is what ingest.py has left. The clients share the machine's cores with the server.
"""

import argparse
import random
import re
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from string import ascii_uppercase

from client import Client, serving
from peers import free_port, listening

from graphsvc.export.citations.apa import apa
from graphsvc.export.citations.csl import reference
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import STORE, Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots

LOOK_UPS, MAPS, PAGES, REPEATS = 1000, 3000, 200, 40
LOOK_UP = "SELECT ?title {{ <{}> <http://purl.org/dc/terms/title> ?title }}"
LINKS = {"author": "dcterms:creator", "institution": "gs:institution", "series": "dcterms:isPartOf"}

rng = random.Random(1)


def some(snapshot: Snapshot, kind: str, count: int) -> list[str]:
    """Each comes once, so hardly any answer comes from a cache."""
    kinds = KINDS if kind == "*" else [kind]
    paths = [path for one in kinds for path in snapshot.catalog.paths(one, "", "~")]
    return rng.sample(paths, min(count, len(paths)))


def report(name: str, times: list[float]) -> None:
    p95 = statistics.quantiles(times, n=20, method="inclusive")[-1]
    print(
        f"{name:<32} median {statistics.median(times):6.1f}  95th percentile {p95:6.1f}"
        f"  most {max(times):6.0f} ms",
        flush=True,
    )


def look_ups(ours: Client, snapshot: Snapshot, oxigraph: str) -> None:
    assert snapshot.folder
    theirs = Client(free_port())
    command = [oxigraph, "serve-read-only", "-l", STORE, "-b", f"127.0.0.1:{theirs.port}"]
    with listening(command, theirs.port, snapshot.folder):
        items = (snapshot.manifest.base_url + path for path in some(snapshot, "item", LOOK_UPS))
        times = [
            (ours.get("/sparql", query=query), theirs.get("/query", query=query))
            for query in map(LOOK_UP.format, items)
        ]
    report("look-up", [pair[0] for pair in times])
    report("look-up on bare Oxigraph", [pair[1] for pair in times])


def resource_maps(port: int, paths: list[str], clients: int) -> None:
    def fetch(share: int) -> None:
        client = Client(port)
        for path in paths[share::clients]:
            client.get(f"/{path}.ttl")
        client.close()

    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as threads:
        list(threads.map(fetch, range(clients)))
    print(f"resource maps, {clients} at once: {len(paths) / (time.perf_counter() - start):.0f}/s")


def typed(snapshot: Snapshot) -> Iterator[str]:
    """Searches with fields, operators, prefixes, identifiers and mistakes, from random items."""
    view = View(snapshot)
    for item in map(view.node, some(snapshot, "item", PAGES)):
        words, name = view.label(item).split(), view.label(view.one(item, "dcterms:creator"))
        longest, year = max(words, key=len), view.text(item, "gs:year")
        yield rng.choice(
            [
                f'author:"{name}"',
                f"{longest[:5]}* year:{year}..",
                f"title:({words[0]} OR {words[-1]}) -{longest}",
                f'venue:"{view.label(view.one(item, "dcterms:isPartOf"))}"',
                view.text(item, "bibo:doi") or name,
                f"{words[-1]} {longest[:2]}q{longest[3:]}",
            ]
        )


def pasted(snapshot: Snapshot) -> Iterator[str]:
    """Whole references, names with initials, and words of which one is wrong."""
    view = View(snapshot)
    for item in map(view.node, some(snapshot, "item", PAGES)):
        cited = re.sub("<.*?>", "", apa(reference(view, item)))
        words = " ".join(view.label(item).split()[:3])
        yield rng.choice([cited, cited.partition(".")[0] + ".", f"{words} xylophonist"])


def pages(ours: Client, snapshot: Snapshot) -> None:
    view = View(snapshot)
    titles = (view.label(view.node(path)).split() for path in some(snapshot, "item", PAGES))
    searches = {" ".join(rng.sample(t, min(len(t), rng.randint(1, 3)))) for t in titles}
    report("search", [ours.get("/search", q=words) for words in sorted(searches)])
    report("search, as typed", [ours.get("/search", q=text) for text in typed(snapshot)])
    report("search, as pasted", [ours.get("/search", q=text) for text in pasted(snapshot)])
    for name in (kind.listed_at for kind in KINDS.values() if kind.listed_at):
        report(f"/{name}", [ours.get(f"/{name}", letter=letter) for letter in ascii_uppercase])
    report("any pages", [ours.get(f"/{p}.html") for p in some(snapshot, "*", 3 * PAGES)])
    for kind in ("item", "author", "series"):
        report(f"{kind} pages", [ours.get(f"/{p}.html") for p in some(snapshot, kind, PAGES)])
    for kind, link in LINKS.items():
        path = ours.busiest(link).removeprefix(snapshot.manifest.base_url)
        report(
            f"the largest {kind}, {REPEATS} times",
            [ours.get(f"/{path}.html") for _ in range(REPEATS)],
        )
        if kind != "author":
            later = [ours.get(f"/{path}.html", page=str(number)) for number in range(2, 12)]
            report("  its next ten pages", later)
    report(f"the home page, {REPEATS} times", [ours.get("/") for _ in range(REPEATS)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--oxigraph")
    given = parser.parse_args()
    snapshot = Snapshots(given.work / "data").current()
    assert snapshot is not None
    with serving(given.work / "data") as ours:
        if given.oxigraph:
            look_ups(ours, snapshot, given.oxigraph)
        items = some(snapshot, "item", 3 * MAPS)
        for number, clients in enumerate((1, 4, 16)):
            resource_maps(ours.port, items[number::3], clients)
        pages(ours, snapshot)


if __name__ == "__main__":
    main()
