"""Harvests all of /oai over HTTP in each format, and times the first and the last pages.

python benchmarks/provider.py DATA
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from client import Client, serving

from graphsvc.export.oai.provider import FORMATS

_TOKEN = re.compile(rb"<resumptionToken[^>]*>([^<]+)<")
_COMPARED = 20  # pages at each end


def pages(client: Client, verb: str, prefix: str) -> Iterator[tuple[float, int]]:
    """The milliseconds and the number of records of each page."""
    arguments = {"metadataPrefix": prefix}
    while arguments:
        yield client.get("/oai", verb=verb, **arguments), client.body.count(b"<header")
        token = _TOKEN.search(client.body[-1000:])
        arguments = {"resumptionToken": token[1].decode()} if token else {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    lists = [("ListRecords", prefix) for prefix in FORMATS] + [("ListIdentifiers", "oai_dc")]
    with serving(parser.parse_args().data) as client:
        for verb, prefix in lists:
            times, counts = zip(*pages(client, verb, prefix), strict=True)
            print(
                f"{verb:<16}{prefix:<13}{sum(counts):>9,} records,"
                f" {1000 * sum(counts) / sum(times):6,.0f} a second; first page {times[0]:.0f} ms,"
                f" first {_COMPARED} {median(times[:_COMPARED]):.0f} ms,"
                f" last {_COMPARED} {median(times[-_COMPARED:]):.0f} ms"
            )


if __name__ == "__main__":
    main()
