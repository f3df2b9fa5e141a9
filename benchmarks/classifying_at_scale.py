"""Times `graphsvc classify` on 100,000 items, of which 30,000 state codes.

    python benchmarks/classifying_at_scale.py PAPERS.jsonl.gz WORK

There are too few real papers for that. Each record takes a real paper's codes and about half of
its words, and the rest from papers that share a code with it. So the times count, and the
precision and recall do not.
"""

import argparse
import gzip
import json
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from measure import graphsvc

_PAGE = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2025-01-01T00:00:00Z</responseDate>
<request verb="ListRecords">https://ir.atlantis.example/oai</request>
<ListRecords>{}</ListRecords></OAI-PMH>"""
_RECORD = """<record><header><identifier>oai:ir.atlantis.example:{0}</identifier>
<datestamp>2025-01-01</datestamp></header><metadata><mods xmlns="http://www.loc.gov/mods/v3">
<titleInfo><title>{1}</title></titleInfo><abstract>{2}</abstract>{3}
<genre>info:eu-repo/semantics/workingPaper</genre>
<originInfo><dateIssued>2020</dateIssued></originInfo></mods></metadata></record>"""


def records(papers: list[dict[str, Any]], count: int) -> Iterator[str]:
    rng, words_on = random.Random(0), defaultdict[str, list[str]](list)
    for paper in papers:
        for code in paper["jel"]:
            words_on[code[:2]] += paper["abstract"].split()
    for number in range(count):
        paper = rng.choice(papers)
        related = words_on[rng.choice(paper["jel"])[:2]] or ["paper"]
        title, abstract = (
            " ".join(rng.choice((word, rng.choice(related))) for word in text.split())
            for text in (paper["title"] + " a b c", paper["abstract"])
        )
        stated = paper["jel"] if number % 10 < 3 else []
        codes = "".join(f'<classification authority="jel">{c}</classification>' for c in stated)
        yield _RECORD.format(number, escape(title), escape(abstract), codes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", type=Path)
    parser.add_argument("work", type=Path)
    given = parser.parse_args()
    corpus, data = given.work / "corpus", given.work / "data"
    if not data.exists():
        with gzip.open(given.papers) as lines:
            made = records(list(map(json.loads, lines)), 100_000)
        corpus.mkdir(parents=True, exist_ok=True)
        for page in range(200):
            (corpus / f"{page}.xml").write_text(_PAGE.format("".join(islice(made, 500))), "utf-8")
        graphsvc("ingest", corpus, "--data", data)
    for name in ("first run", "second run"):
        print(name, graphsvc("classify", "--data", data), flush=True)


if __name__ == "__main__":
    main()
