"""Times the ingest of generated usage events into a copy of a data folder that has items.

    python benchmarks/usage.py DATA [--events N] [--per-record N]

Over two years, 200,000 readers ask for its files, the popular ones the most. One request in ten
is a robot's, and one in twenty is clicked twice.
"""

import argparse
import random
import shutil
import tempfile
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from xml.sax.saxutils import escape

from measure import graphsvc, megabytes_on_disk

from graphsvc import Service

EVENT = (
    '<context-object timestamp="{time}"><referent><identifier>{file}</identifier></referent>'
    "<requester><identifier>data:,{user:032x}</identifier><user-agent>{agent}</user-agent>"
    "</requester><service-type><type>info:eu-repo/semantics/objectFile</type></service-type>"
    "</context-object>"
)
RECORD = (
    "<record><header><identifier>usage:{}</identifier><datestamp>2026-01-01</datestamp></header>"
    '<metadata><context-objects xmlns="info:ofi/fmt:xml:xsd:ctx">{}</context-objects></metadata>'
    "</record>\n"
)
OPENING = (
    '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
    '<request metadataPrefix="swup">https://usage.example/oai</request><ListRecords>\n'
)


def events(files: list[str]) -> Iterator[str]:
    rng = random.Random(1)
    while True:
        file, user = files[int(len(files) * rng.random() ** 3)], rng.randrange(200_000)
        agent = "Googlebot/2.1" if rng.random() < 0.1 else f"Mozilla/5.0 Firefox/{user % 140}.0"
        second = 1_704_067_200 + rng.randrange(730 * 86_400)
        for delay in (0, 5) if rng.random() < 0.05 else (0,):
            time = datetime.fromtimestamp(second + delay, UTC).isoformat()
            yield EVENT.format(time=time, file=file, user=user, agent=agent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--per-record", type=int, default=10)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        data, log = shutil.copytree(given.data, Path(scratch, "data")), Path(scratch, "usage.xml")
        with Service(data) as graph:
            files = [escape(str(r["x"])) for r in graph.query("SELECT ?x { ?x a gs:ObjectFile }")]
        before, stream = megabytes_on_disk(data), events(files)
        with log.open("w", encoding="utf-8") as out:
            out.write(OPENING)
            for number in range(given.events // given.per_record):
                out.write(RECORD.format(number, "".join(islice(stream, given.per_record))))
            out.write("</ListRecords></OAI-PMH>")
        run = graphsvc("ingest", "--data", data, log)
        print(
            run.output.splitlines()[-1], f"on {len(files):,} files:", Service(data).status().usage
        )
        print(
            f"{run.seconds:.0f} s, {run.peak_megabytes:,.0f} MB of memory,"
            f" {megabytes_on_disk(data) - before:,.0f} MB more on disk"
        )


if __name__ == "__main__":
    main()
