"""Times the report of the institution with most works, in each format.

python benchmarks/reports.py DATA
"""

import argparse
import tempfile
from pathlib import Path

from measure import graphsvc

from graphsvc import Service
from graphsvc.export.reports.report import MEDIA_TYPES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    data = parser.parse_args().data
    with Service(data) as graph:
        largest = max(graph.query("output-by-institution"), key=lambda row: int(row["works"] or 0))
    print(f"{largest['works']:,} works")
    for format in MEDIA_TYPES:
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, f"report.{format}")
            run = graphsvc("report", str(largest["institution"]), "--data", data, "--output", file)
            size = f"{file.stat().st_size / 1e6:.1f} MB"
        print(f"{format:<6}{run.seconds:6.1f} s {run.peak_megabytes:6,.0f} MB in memory, {size}")


if __name__ == "__main__":
    main()
