"""Times queries that are far longer than usual, and queries and pages on a busy machine.

python benchmarks/cliffs.py WORK

WORK is what ingest.py has left.
"""

import argparse
import json
import statistics
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

from client import Client, serving

DOIS = "SELECT (COUNT(*) AS ?n) {{ ?item bibo:doi ?doi FILTER ({}) }}"
HEAVY = """SELECT (COUNT(DISTINCT ?c) AS ?n)
{ ?a gs:coauthor ?b . ?b gs:coauthor ?c . ?c foaf:name ?name FILTER (?a != ?c) }"""
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a gs:year ?b . ?c gs:year ?d . ?e gs:year ?f }"
BUSY_PROGRAMS = 4


def column(client: Client, query: str) -> list[str]:
    client.get("/sparql", query=query)
    return [row["x"]["value"] for row in json.loads(client.body)["results"]["bindings"]]


def long_queries(client: Client) -> dict[str, str]:
    dois = list(map(json.dumps, column(client, "SELECT DISTINCT ?x { [] bibo:doi ?x } LIMIT 5000")))

    def any_of(test: str) -> str:
        return DOIS.format(" || ".join(map(test.format, dois[:1000])))

    return {
        "?doi IN, 5,000 values": DOIS.format(f"?doi IN ({', '.join(dois)})"),
        "LCASE(STR(?doi)) IN, the same": DOIS.format(f"LCASE(STR(?doi)) IN ({', '.join(dois)})"),
        "1,000 times = with ||": any_of("?doi = {}"),
        "1,000 times CONTAINS with ||": any_of("CONTAINS(LCASE(?doi), {})"),
        "gs:coauthor+ with LIMIT 10": "SELECT * { ?a gs:coauthor+ ?b } LIMIT 10",
    }


@contextmanager
def busy_programs() -> Iterator[None]:
    with ExitStack() as stack:
        for _ in range(BUSY_PROGRAMS):
            process = subprocess.Popen([sys.executable, "-c", "while True: pass"])
            stack.enter_context(process)
            stack.callback(process.kill)
        yield


def ask_for_ever(port: int) -> None:
    with suppress(OSError, RuntimeError):
        Client(port).get("/sparql", query=ENDLESS)


def time_pages(client: Client, items: list[str], beside: str) -> None:
    times = [client.get(f"{urlsplit(item).path}.html") for item in items]
    slow = statistics.quantiles(times, n=20)[-1]
    print(f"pages beside {beside}: median {statistics.median(times):.0f} ms, 95% {slow:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--busy-only", action="store_true")
    given = parser.parse_args()
    with serving(given.work / "data") as client:
        items = column(client, "SELECT ?x { ?x gs:work [] } LIMIT 400")
        for name, query in {} if given.busy_only else long_queries(client).items():
            print(f"{name:<34}{client.get('/sparql', query=query):8.0f} ms")
        alone = min(client.get("/sparql", query=HEAVY) for _ in range(2))
        with busy_programs():
            beside = client.get("/sparql", query=HEAVY)
        print(f"a query: {alone:.0f} ms alone, {beside:.0f} ms beside busy programs")
        time_pages(client, items[:200], "nothing")
        for _ in range(2):
            threading.Thread(target=ask_for_ever, args=[client.port], daemon=True).start()
        time_pages(client, items[200:], "two endless queries")


if __name__ == "__main__":
    main()
