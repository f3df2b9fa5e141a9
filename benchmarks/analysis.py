"""Times every named query, the networks and a path, on a data folder that has been filled.

    python benchmarks/analysis.py DATA

Those that take an author or a series get the busiest one.
"""

import argparse
import time
from collections.abc import Callable, Sized
from functools import partial

from graphsvc import GraphsvcError, Service


def timed(name: str, work: Callable[[], Sized]) -> None:
    start = time.perf_counter()
    try:
        outcome = f"{len(work()):>9,} rows"
    except GraphsvcError as error:
        outcome = f"  {error}"
    print(f"{name:<28}{time.perf_counter() - start:7.2f} s{outcome}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    with Service(parser.parse_args().data) as graph:
        pairs = graph.query("collaborating-pairs").rows
        author, other = str(pairs[0]["author"]), str(pairs[-1]["author"])
        series = graph.query("top-venues").rows[0]["series"]
        known = {"author": author, "series": series, "name": "smith"}
        for query in graph.queries():
            name, wanted = str(query["name"]), str(query["parameters"]).split()
            params = {key: known[key] for key in wanted if key in known}
            timed(name, partial(graph.query, name, params=params))
        timed("network institutions", lambda: graph.network("institutions").nodes)
        timed("network departments", lambda: graph.network("departments").nodes)
        timed("network coauthors --ego", lambda: graph.network("coauthors", ego=author).nodes)
        timed("network coauthors", lambda: graph.network("coauthors").nodes)
        timed("path", lambda: graph.path(author, other))


if __name__ == "__main__":
    main()
