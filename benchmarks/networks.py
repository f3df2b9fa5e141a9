"""Times the networks and a path, on a data folder that has been filled.

python benchmarks/networks.py DATA
"""

import argparse
import time
from collections.abc import Callable, Sized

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
        largest = max(graph.query("output-by-institution"), key=lambda row: int(row["works"] or 0))
        own = str(largest["institution"])
        timed("network institutions", lambda: graph.network("institutions").nodes)
        timed("network departments", lambda: graph.network("departments").nodes)
        timed("network coauthors --ego", lambda: graph.network("coauthors", ego=author).nodes)
        timed("... --institution", lambda: graph.network("coauthors", institution=own).nodes)
        timed("network coauthors", lambda: graph.network("coauthors").nodes)
        for name in ("countries", "subjects", "author-venues"):
            timed(f"network {name}", lambda: graph.network(name).nodes)  # noqa: B023
        timed("path", lambda: graph.path(author, other))


if __name__ == "__main__":
    main()
