"""Times what papers with thousands of authors cost: their ingest, a take-down, and their maps.

    python benchmarks/collaborations.py [--papers 20] [--authors 3000]

The records are fictional. One author in a hundred leaves after each paper, and another joins.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from namesakes import NAME, RECORD, RESPONSE
from werkzeug.test import Client

from graphsvc import Service


def records(papers: int, authors: int) -> str:
    rng = random.Random(1)

    def word() -> str:
        return "".join(rng.choices("abdefgiklmnoprstu", k=8)).title()

    team, written = [(word(), word()) for _ in range(authors)], []
    for number in range(papers):
        names = "".join(NAME.format(given, family) for family, given in sorted(team))
        about = {"title": f"{word()} {word()}", "year": 2000 + number, "venue": "Shell Letters"}
        written.append(RECORD.format(id=f"oai:ir.example:{number}", names=names, **about))
        team = [(word(), word()) if rng.random() < 0.01 else person for person in team]
    return RESPONSE.format("".join(written))


def timed(step: str, action: Callable[[], object]) -> None:
    start = time.perf_counter()
    action()
    print(f"{step:<32}{time.perf_counter() - start:6.1f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--papers", type=int, default=20)
    parser.add_argument("--authors", type=int, default=3000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Service(Path(folder) / "data") as graph:
        (page := Path(folder) / "page.xml").write_text(records(given.papers, given.authors))
        timed("ingest", lambda: graph.ingest(page))
        (first,) = graph.query("SELECT ?item { ?item gs:year 2000 }")
        site = Client(graph.wsgi_app())
        for form in ("ttl", "rdf", "atom"):
            timed(f"a map as {form}", lambda: site.get(f"{first['item']}.{form}"))  # noqa: B023
        if given.papers > 2:
            last = f"oai:ir.example:{given.papers - 1}"
            timed("taking down the last", lambda: graph.withdraw(last, reason="benchmark"))
            timed("taking down the first", lambda: graph.withdraw(str(first["item"]), reason="too"))


if __name__ == "__main__":
    main()
