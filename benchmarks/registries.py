"""Times asking a registry on loopback about a whole corpus, and the figures that rest on it.

    python benchmarks/registries.py CORPUS WORK [--registry openalex]

CORPUS is as for ingest.py, and WORK is a new folder. Each work gets an invented answer with 35
references, of which a tenth are to the corpus. Half the answers have affiliations, and a fifth a
funder. The registry's own processor time is not counted.
"""

import argparse
import json
import os
import random
import time
from collections import defaultdict
from itertools import accumulate
from pathlib import Path
from typing import Any

from ingest import report
from measure import graphsvc, megabytes_on_disk
from registry_servers import CrossrefServer, OpenAlexServer, Registry, Work

from graphsvc import Service

REFERENCES, REFRESHED, COUPLED = 35, 1000, 10_000
WORKS = """SELECT ?work ?title ?year ?doi ?oai {
    ?work schema:name ?title ; gs:mainItem/gs:oaiIdentifier ?oai ; gs:publicationYear ?year
    OPTIONAL { ?work gs:doi ?doi } } ORDER BY ?work"""
AUTHORS = "SELECT ?work ?name { ?work gs:mainItem/gs:signature/gs:printedName ?name }"
Row = dict[str, Any]


class Inventor:
    """Citations are skewed as in the real records: a few works get very many."""

    def __init__(self, works: list[Row]) -> None:
        self.works, self.rng = works, random.Random(1)
        self._outside = range(len(works), 20 * len(works))
        self._weights = [*accumulate((rank + 20) ** -0.65 for rank in range(len(self._outside)))]
        self._own_weights = self._weights[: len(works)]

    def cited(self) -> list[int]:
        own = self.rng.choices(
            range(len(self.works)), cum_weights=self._own_weights, k=REFERENCES // 10 + 1
        )
        return own + self.rng.choices(
            self._outside, cum_weights=self._weights, k=REFERENCES - len(own)
        )

    def affiliation(self, number: int, author: int) -> list[str]:
        place = (number * 7 + author) % 3000
        return [f"Department of Subject {number % 12}, University of Place {place}"] * (number % 2)

    def at_crossref(self, number: int, day: str) -> Work:
        work = self.works[number]
        return {
            "DOI": work["doi"],
            "type": "journal-article",
            "indexed": {"date-time": day},
            "is-referenced-by-count": int(self.rng.paretovariate(1.1) * 3),
            "title": [work["title"]],
            "author": [
                {
                    "name": name,
                    "affiliation": [{"name": text} for text in self.affiliation(number, n)],
                }
                for n, name in enumerate(work["authors"])
            ],
            "issued": {"date-parts": [[work["year"]]]},
            "container-title": ["Journal of Invention"],
            "funder": [{"name": f"Fund {number % 400}", "award": [str(number)]}]
            * (number % 5 == 0),
            "reference": list(map(self._reference, self.cited())),
        }

    def _reference(self, number: int) -> Work:
        is_own, work = number < len(self.works), self.works[number % len(self.works)]
        doi = work["doi"] if is_own else f"10.5555/outside.{number}"
        found = {
            "article-title": work["title"] if is_own else f"{number} ways of {work['title']}",
            "author": "".join(work["authors"][:1]).split(",")[0],
            "year": str(work["year"]),
            "journal-title": "Journal of Invention",
            "volume": str(number % 97),
            "first-page": str(number % 1013),
        }
        return found | ({"DOI": doi} if doi and self.rng.random() < 0.75 else {})

    def at_openalex(self, number: int, day: str) -> Work:
        work, count = self.works[number], int(self.rng.paretovariate(1.1) * 3)
        return {
            "id": f"https://openalex.org/W{number}",
            "doi": work["doi"] and f"https://doi.org/{work['doi']}",
            "title": work["title"],
            "type": "article",
            "publication_year": work["year"],
            "updated_date": day,
            "authorships": [
                {"raw_author_name": name, "raw_affiliation_strings": self.affiliation(number, n)}
                for n, name in enumerate(work["authors"])
            ],
            "locations": [{"id": f"pmh:{work['oai']}"}],
            "open_access": {"oa_status": self.rng.choice(["gold", "green", "closed"])},
            "funders": [{"display_name": f"Fund {number % 400}"}] * (number % 5 == 0),
            "cited_by_count": count,
            "counts_by_year": [
                {"year": 2025 - n, "cited_by_count": count // 4} for n in range(min(count // 2, 4))
            ],
            "referenced_works": [f"https://openalex.org/W{other}" for other in self.cited()],
        }


def works_in(data: Path) -> list[Row]:
    with Service(data, query_timeout=600, query_result_size=1000, query_memory=4000) as service:
        authors = defaultdict(list)
        for row in service.query(AUTHORS):
            authors[row["work"]].append(row["name"])
        return [{**row, "authors": authors[row["work"]]} for row in service.query(WORKS)]


def time_figures(data: Path, works: list[Row]) -> None:
    with Service(data) as service:
        service.query("totals")
        for name in ("most-cited-works", "citation-counts", "h-index", "open-access"):
            start, rows = time.perf_counter(), len(service.query(name))
            print(f"{name:<24}{time.perf_counter() - start:8.2f} s, {rows:,} rows", flush=True)
    years = sorted(work["year"] for work in works)
    until = years[min(COUPLED, len(years)) - 1]
    run = graphsvc("network", "coupling", "--until", str(until), "--data", data)
    report("coupling", run, f"{sum(year <= until for year in years):,} works")
    report(
        "tidy tables",
        graphsvc("export", "-f", "parquet", "-o", data.parent / "tables", "--data", data),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--registry", choices=["openalex", "crossref"], default="openalex")
    given = parser.parse_args()
    given.work.mkdir()
    data, name = given.work / "data", given.registry
    first = graphsvc("ingest", "--data", data, given.corpus / "admin", given.corpus / "pages")
    report("ingest", first, f"{megabytes_on_disk(data):,.0f} MB on disk")
    inventor = Inventor(works := works_in(data))
    server: Registry = OpenAlexServer() if name == "openalex" else CrossrefServer()
    invent = inventor.at_openalex if name == "openalex" else inventor.at_crossref
    known = [n for n, work in enumerate(works) if work["doi"] or name == "openalex"]
    for number in known:
        server.put(invent(number, "2026-01-01"))
    os.environ["GRAPHSVC_OPENALEX_KEY"] = OpenAlexServer.key
    with server:
        graphsvc("add", name, f"--{name}-url", server.url, "--data", data)
        run = graphsvc("harvest", "--data", data)
        share = run.processor_seconds / first.processor_seconds
        counts = f"{len(known):,} answers in {len(server.requests):,} requests"
        report(
            "asking and publishing", run, f"{counts}, {share:.2f} of the ingest's processor time"
        )
    print(f"{Service(data).status().triples:,} triples")
    with (refreshed := given.work / "refreshed.jsonl").open("w") as lines:
        for number in inventor.rng.sample(known, REFRESHED):
            print(json.dumps(invent(number, "2026-02-01")), file=lines)
    report(f"{REFRESHED:,} new answers", graphsvc("ingest", refreshed, "--data", data))
    time_figures(data, works)


if __name__ == "__main__":
    main()
