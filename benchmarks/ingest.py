"""Times `graphsvc ingest` beside a bare load of the same triples, and beside Morph-KGC.

    python benchmarks/ingest.py CORPUS WORK [--brief] [--morph PYTHON]

CORPUS has Admin files in admin/ and ListRecords responses in pages/. WORK is a new folder, in which
the data and the triples are left for the other benchmarks. PYTHON has Morph-KGC installed.
"""

import argparse
import re
import shutil
import statistics
import sys
from pathlib import Path

import morph
from measure import Measured, graphsvc, measured, megabytes_on_disk

from graphsvc import Service

PATCHES = 8  # the last of them compacts the store
BARE_LOAD = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=pyoxigraph.RdfFormat.N_TRIPLES)
store.optimize()
"""


def report(step: str, run: Measured, remark: str = "") -> None:
    times = f"{run.seconds:8.1f} s, processor {run.processor_seconds:6.1f} s"
    print(f"{step:<24}{times} {run.peak_megabytes:7,.0f} MB  {remark}", flush=True)


def revised(page: Path) -> str:
    text = re.sub(r"<datestamp>\d{4}", "<datestamp>2099", page.read_text("utf-8"))
    return text.replace('"en"><title>', '"en"><title>Revised: ')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--morph", metavar="PYTHON")
    parser.add_argument("--morph-pages", type=int, default=100, help="it gets only so many")
    parser.add_argument("--brief", action="store_true", help="only the first ingest and one patch")
    given = parser.parse_args()
    work, pages = given.work, sorted((given.corpus / "pages").iterdir())
    work.mkdir()
    data, triples = work / "data", work / "graph.nt"
    ingest, sources = ("ingest", "--data", data), (given.corpus / "admin", given.corpus / "pages")

    first = graphsvc(*ingest, *sources)
    status = Service(data).status()
    rate = status.counts["item"] / first.seconds
    size = f"{status.triples:,} triples, {megabytes_on_disk(data):,.0f} MB on disk"
    report("first ingest", first, f"{rate:,.0f} records/s; {size}")
    if not given.brief:
        report("the same again", graphsvc(*ingest, *sources))

    patches = []
    for page in pages[: 1 if given.brief else PATCHES]:
        (work / "changed.xml").write_text(revised(page), "utf-8")
        patches.append(run := graphsvc(*ingest, work / "changed.xml"))
        report(run.output.split(", ")[1], run, f"{run.seconds / first.seconds:.1%} of the first")
    print(f"median {statistics.median(run.seconds for run in patches) / first.seconds:.1%}")
    print(f"{megabytes_on_disk(data):,.0f} MB on disk, with the previous snapshot")
    if given.brief:
        return

    report("export", graphsvc("export", "--data", data, "--output", triples))
    bare = measured(sys.executable, "-c", BARE_LOAD, work / "bare", triples)
    shutil.rmtree(work / "bare")
    report("bare load", bare, f"the ingest takes {first.seconds / bare.seconds:.2f} times as long")

    if given.morph:
        records, run = morph.run(given.morph, pages[: given.morph_pages], work / "morph")
        theirs = records / run.seconds
        compared = f"{theirs:.0f} records/s; the ingest is {rate / theirs:.1f} times as fast"
        report(f"Morph-KGC on {records:,}", run, f"{run.output}, {compared}")


if __name__ == "__main__":
    main()
