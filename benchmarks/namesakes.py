"""Times the linking of one name that has many signatures, within a whole ingest.

    python benchmarks/namesakes.py 5000 50000

Each size is run twice: with a namesake for every 20 signatures, and with one person for all.
The records are fictional. Everyone has co-authors, venues and topic words of their own, drawn from
pools that they share with the others.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Hashable
from pathlib import Path
from typing import Any
from unittest import mock

from labelled import Truth, score

from graphsvc import Service
from graphsvc.runs.publishing.linker import Linker

WANGS = """SELECT ?id ?node {
  ?item gs:oaiIdentifier ?id ; gs:signature [ gs:position 1 ; gs:agent ?node ]
}"""
NAME = '<name><namePart type="given">{}</namePart><namePart type="family">{}</namePart></name>'
RECORD = (
    "<record><header><identifier>{id}</identifier><datestamp>2020-01-01</datestamp></header>"
    '<metadata><mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>{title}</title></titleInfo>'
    "{names}<genre>article</genre><originInfo><dateIssued>{year}</dateIssued></originInfo>"
    '<relatedItem type="host"><titleInfo><title>{venue}</title></titleInfo></relatedItem>'
    "</mods></metadata></record>"
)
RESPONSE = (
    '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><request>https://ir.example/oai</request>'
    "<ListRecords>{}</ListRecords></OAI-PMH>"
)


def records(count: int, people: int) -> tuple[str, Truth]:
    rng = random.Random(1)

    def pool(size: int) -> list[str]:
        return ["".join(rng.choices("abdefgiklmnoprstu", k=8)).title() for _ in range(size)]

    words, families, venues = pool(5000), pool(count), pool(300)
    each = count // people
    careers = [
        (
            rng.sample(words, min(20 + each // 10, 1000)),
            rng.sample(families, 8 + each // 5),
            rng.sample(venues, 4),
        )
        for _ in range(people)
    ]
    found, labels = [], dict[Hashable, Hashable]()
    for number in range(count):
        labels[id := f"oai:ir.example:{number}"] = person = rng.randrange(people)
        topics, coauthors, outlets = careers[person]
        names = [(rng.choice(["Wei", "Wei", "W."]), "Wang")]
        names += [("Ada", family) for family in rng.sample(coauthors, rng.randint(0, 4))]
        found.append(
            RECORD.format(
                id=id,
                title=" ".join(rng.sample(topics, 3) + rng.sample(words, 3)),
                names="".join(NAME.format(*name) for name in names),
                year=rng.randint(2000, 2020),
                venue=rng.choice(outlets),
            )
        )
    return RESPONSE.format("\n".join(found)), Truth(labels, {})


def run(count: int, people: int) -> None:
    text, truth = records(count, people)
    link, seconds = Linker.link, []

    def timed(*arguments: Any) -> set[str]:
        start = time.perf_counter()
        changed = link(*arguments)
        seconds.append(time.perf_counter() - start)
        return changed

    with tempfile.TemporaryDirectory() as scratch, Service(Path(scratch, "data")) as graph:
        (path := Path(scratch, "records.xml")).write_text(text, "utf-8")
        start = time.perf_counter()
        with mock.patch.object(Linker, "link", timed):
            graph.ingest([path])
        times = f"linking {sum(seconds):5.1f} s of {time.perf_counter() - start:5.1f} s"
        found = score({row["id"]: row["node"] for row in graph.query(WANGS)}, truth)
    print(f"{count:7,} signatures of {people:5,}: {times}  {found}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("signatures", nargs="+", type=int)
    for count in parser.parse_args().signatures:
        run(count, count // 20)
        run(count, 1)


if __name__ == "__main__":
    main()
