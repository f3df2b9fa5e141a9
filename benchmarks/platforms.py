"""Prints how much the real records of each platform tell, or draws derived values to be judged.

    python benchmarks/platforms.py DATA [--judge COUNT] [--seed N]

DATA is the folder of real records, shared/data. With --judge, it prints so many venues, files and
types that were derived from Dublin Core, each beside the fields of its record.
"""

import argparse
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from graphsvc.derive.mapping import overrides
from graphsvc.derive.mapping.coverage import FIELDS, coverage_of, coverage_of_item
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.model.item import Item
from graphsvc.read.documents import Record
from graphsvc.read.parsing import local_name, text_of
from graphsvc.read.recognition import read

PLATFORMS = {
    "DSpace, `oai_dc`": "auckland dspace-mit hacettepe smithsonian udc uiucideals ukansas umontreal"
    " utaustin wash_state_u",
    "DSpace, METS": "mets-mit",
    "DSpace, `dim`": "dim-woods-hole",
    "EPrints, `oai_dc`": "caltech eprints-lshtm",
    "Digital Commons, `oai_dc`": "bepress-boise cuny pdxscholar trinity u_south_fl uky",
    "arXiv, `oai_dc`": "arxiv",
    "Others, `oai_dc`": "illegal-character mla pubmedcentral rcaap tdar zenodo",
    "Dataverse and Zenodo, DataCite": "datacite-dataverse datacite-zenodo",
    "Dutch repositories, DIDL": "erasmus-pure-getrecord greeni-listrecords han-listrecords",
}
EVIDENCE = {
    "venue": ("type", "identifier", "source", "relation"),
    "file": ("identifier", "relation", "format"),
    "type": ("type", "setSpec", "identifier", "source", "relation", "description"),
}


def items_of(data: Path, name: str, mapper: Mapper) -> Iterator[tuple[Record, Item]]:
    (path,) = data.glob(f"*/{name}.xml")
    for record in read(name, [path.read_bytes()]):
        if isinstance(record, Record) and (item := mapper.map(record.element).item):
            yield record, item


def print_table(data: Path, mapper: Mapper) -> None:
    print(f"| Records | Sources | Items | {' | '.join(FIELDS.values())} |")
    print("|---|" + "--:|" * (2 + len(FIELDS)))
    for platform, names in PLATFORMS.items():
        items = (item for name in names.split() for _, item in items_of(data, name, mapper))
        coverage = coverage_of(Counter(map(coverage_of_item, items)).items())
        cells = [
            platform,
            len(names.split()),
            f"{coverage.items:,}",
            *coverage.percentages().values(),
        ]
        print(f"| {' | '.join(map(str, cells))} |")


def derived(item: Item) -> Iterator[tuple[str, str]]:
    numbers = [f"{name} {value}" for name, value in item.statements if name.startswith("bibo:")]
    for venue in item.venues:
        title = venue.title.value if venue.title else ""
        yield (
            "venue",
            " | ".join([venue.rdf_class, title, *(i.value for i in venue.identifiers), *numbers]),
        )
    yield from (("file", file.url) for file in item.files)
    if item.genre.rank > 0:
        yield "type", item.genre.label


def print_sample(data: Path, mapper: Mapper, count: int, seed: int) -> None:
    """Each kind in turn, and within it each repository, so that no large one decides the figure."""
    draw = random.Random(seed)
    pools: dict[str, dict[str, list[tuple[str, Record]]]] = defaultdict(lambda: defaultdict(list))
    for name in " ".join(names for label, names in PLATFORMS.items() if "oai_dc" in label).split():
        for record, item in items_of(data, name, mapper):
            for kind, value in derived(item):
                pools[kind][name].append((value, record))
    for number in range(count):
        kind = list(EVIDENCE)[number % len(EVIDENCE)]
        pool = draw.choice([pool for pool in pools[kind].values() if pool])
        value, record = pool.pop(draw.randrange(len(pool)))
        fields = (e for e in record.element.iter("*") if local_name(e) in EVIDENCE[kind])
        evidence = " | ".join(text_of(field) for field in fields)
        print(f"{number + 1}\t{kind}\t{value}\t{evidence}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--judge", type=int, metavar="COUNT")
    parser.add_argument("--seed", type=int, default=1)
    given, mapper = parser.parse_args(), Mapper(overrides.load(None))
    if given.judge:
        print_sample(given.data, mapper, given.judge, given.seed)
    else:
        print_table(given.data, mapper)


if __name__ == "__main__":
    main()
