"""Times `graphsvc ingest` on a corpus: into an empty folder, again, and with one page changed.

    python benchmarks/ingest.py CORPUS [--keep DATA]

CORPUS has Admin files in admin/ and ListRecords responses in pages/.
"""

import argparse
import os
import re
import tempfile
from pathlib import Path

from measure import Measured, graphsvc, megabytes_on_disk

from graphsvc import Service


def report(step: str, run: Measured) -> None:
    counts = dict(re.findall(r"(\w+) (\d+)", run.output.splitlines()[0]))
    records = sum(int(counts[name]) for name in ("added", "changed", "unchanged"))
    print(
        f"{step:<18}{records:>9,} records {run.seconds:7.1f} s"
        f" {records / run.seconds:7,.0f} records/s {run.peak_megabytes:6,.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--keep", type=Path, metavar="DATA", help="a new data folder to leave")
    given = parser.parse_args()
    corpus = given.corpus
    sources = corpus / "admin", corpus / "pages"
    with tempfile.TemporaryDirectory() as scratch:
        data, changed = given.keep or Path(scratch, "data"), Path(scratch, "changed.xml")
        report("first ingest", graphsvc("ingest", "--data", data, *sources))
        disk = megabytes_on_disk(data)
        report("the same again", graphsvc("ingest", "--data", data, *sources))
        page = min((corpus / "pages").iterdir()).read_text("utf-8")
        page = re.sub(r"<datestamp>\d{4}", "<datestamp>2099", page)
        changed.write_text(page.replace("<title>", "<title>Revised: "), "utf-8")
        report("one page changed", graphsvc("ingest", "--data", data, changed))
        triples = Service(data).status().triples
        print(f"{triples:,} triples, {disk:,.0f} MB on disk, {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
