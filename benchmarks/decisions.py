"""Times take-downs, alone and while the graph is being rebuilt. Give it a copy of a data folder.

python benchmarks/decisions.py DATA
"""

import argparse
import subprocess
import time

from measure import GRAPHSVC, graphsvc

from graphsvc import Service

_PAUSE = 45  # seconds between take-downs during the rebuild


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    data = parser.parse_args().data
    with Service(data) as graph:
        items = [str(row["item"]) for row in graph.query("SELECT * { ?item gs:work [] } LIMIT 99")]

    def withdraw(when: str) -> None:
        run = graphsvc("withdraw", items.pop(), "--reason", "benchmark", "--data", data)
        print(f"{when:<28}{run.seconds:6.1f} s", flush=True)

    withdraw("alone")
    start = time.monotonic()
    with subprocess.Popen([*GRAPHSVC, "rebuild", "--data", data]) as rebuild:
        while True:
            try:
                rebuild.wait(_PAUSE)
                break
            except subprocess.TimeoutExpired:
                withdraw(f"{time.monotonic() - start:.0f} s into a rebuild")


if __name__ == "__main__":
    main()
