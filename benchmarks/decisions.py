"""Times corrections and take-downs, each as a whole command. Give it copies of data folders.

python benchmarks/decisions.py DATA... [--during-rebuild]
"""

import argparse
import random
import statistics
import subprocess
import time

from measure import GRAPHSVC, graphsvc

from graphsvc import Service

_EACH = 4  # so that one of the eight compacts the store
_PAUSE = 45  # seconds between take-downs during the rebuild


def withdraw(data: str, item: str) -> float:
    return graphsvc("withdraw", item, "--reason", "benchmark", "--data", data).seconds


def alone(data: str, items: list[str]) -> None:
    times = [withdraw(data, items.pop()) for _ in range(_EACH)]
    corrections = (("correct", items.pop(), "year", "1901", "--data", data) for _ in range(_EACH))
    times += [graphsvc(*command).seconds for command in corrections]
    each = " ".join(f"{seconds:.1f}" for seconds in times)
    print(f"{data}: median {statistics.median(times):.1f} s, of {each}", flush=True)


def during_a_rebuild(data: str, items: list[str]) -> None:
    start = time.monotonic()
    with subprocess.Popen([*GRAPHSVC, "rebuild", "--data", data]) as rebuild:
        while True:
            try:
                rebuild.wait(_PAUSE)
                break
            except subprocess.TimeoutExpired:
                when = time.monotonic() - start
                print(f"{when:.0f} s into a rebuild: {withdraw(data, items.pop()):.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="+")
    parser.add_argument("--during-rebuild", action="store_true")
    given = parser.parse_args()
    for data in given.data:
        with Service(data) as graph:
            found = graph.query("SELECT * { ?item gs:work [] } ORDER BY ?item")
        items = random.Random(1).sample([str(row["item"]) for row in found], 99)
        (during_a_rebuild if given.during_rebuild else alone)(data, items)


if __name__ == "__main__":
    main()
