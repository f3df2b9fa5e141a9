"""Scores the matching of references that have no DOI, by hiding the DOIs of those that have one.

    python benchmarks/references.py CROSSREF [--score PATTERN]

CROSSREF is a folder of Crossref's records, as .jsonl.gz. Each record becomes an item, and then
the records are ingested without the DOIs in their references. PATTERN chooses the files whose
references are scored.
"""

import argparse
import gzip
import json
import tempfile
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from graphsvc import Service
from graphsvc.derive.mapping.values.text import foreign_text

Message = dict[str, Any]
_SILENT = {"key", "DOI", "doi-asserted-by"}
CITATIONS = "SELECT ?citing ?cited { [] gs:doi ?citing ; schema:citation/gs:doi ?cited }"


def as_record(message: Message) -> str:
    """The record that a repository would have of a paper."""

    def element(name: str, text: object) -> str:
        return f"<{name}>{escape(foreign_text(str(text)))}</{name.split()[0]}>" if text else ""

    names = "".join(
        "<name type='personal'><role><roleTerm type='code'>aut</roleTerm></role>"
        + "".join(element(f"namePart type='{p}'", author.get(p)) for p in ("given", "family"))
        + "</name>"
        for author in message.get("author", ())
    )
    return f"""<record><header><identifier>oai:papers.example:{escape(message["DOI"])}</identifier>
    <datestamp>2026-01-01</datestamp></header><metadata><mods xmlns="http://www.loc.gov/mods/v3">
    <titleInfo>{element("title", "".join(message["title"][:1]))}</titleInfo>{names}
    <genre>info:eu-repo/semantics/article</genre>
    <originInfo>{element("dateIssued", message["issued"]["date-parts"][0][0])}</originInfo>
    {element("identifier type='doi'", message["DOI"])}<relatedItem type="host">
    <titleInfo>{element("title", "".join(message["container-title"][:1]))}</titleInfo><part>
    <detail type="volume">{element("number", message.get("volume"))}</detail>
    <extent unit="page">{element("start", message.get("page", "").partition("-")[0])}</extent>
    </part></relatedItem></mods></metadata></record>"""


def write_records(path: Path, messages: list[Message]) -> None:
    path.write_text(
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        "<request>https://papers.example/oai</request><ListRecords>"
        f"{''.join(map(as_record, messages))}</ListRecords></OAI-PMH>",
        "utf-8",
    )


def read_messages(folder: Path, pattern: str = "*") -> list[Message]:
    found: dict[str, Message] = {}
    for path in sorted(folder.glob(f"{pattern}.jsonl.gz")):
        with gzip.open(path) as lines:
            found |= {message["DOI"].lower(): message for message in map(json.loads, lines)}
    return list(found.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("crossref", type=Path)
    parser.add_argument("--score", default="*", metavar="PATTERN")
    given = parser.parse_args()
    messages = read_messages(given.crossref)
    held = {message["DOI"].lower() for message in messages}
    true, described, hidden = set(), set(), []
    for message in read_messages(given.crossref, given.score):
        doi, kept = message["DOI"].lower(), []
        for reference in (r for r in message.get("reference", ()) if "DOI" in r):
            kept.append({name: value for name, value in reference.items() if name not in _SILENT})
            if (cited := reference["DOI"].lower()) in held and cited != doi:
                true.add((doi, cited))
                described.update([(doi, cited)] if kept[-1] else [])
        hidden.append(json.dumps(message | {"reference": kept}))
    with tempfile.TemporaryDirectory() as scratch, Service(f"{scratch}/data") as service:
        write_records(records := Path(scratch, "records.xml"), messages)
        (answers := Path(scratch, "answers.jsonl")).write_text("\n".join(hidden))
        service.ingest([records, answers])
        # Two DOIs of one paper are one work, which either may stand for.
        rows = service.query("SELECT ?doi ?main { [] bibo:doi ?doi ; gs:work/gs:doi ?main }")
        main_doi = {str(row["doi"]): str(row["main"]) for row in rows}
        found = {(str(row["citing"]), str(row["cited"])) for row in service.query(CITATIONS)}
    true, described = (
        {(main_doi.get(one, one), main_doi.get(other, other)) for one, other in pairs}
        for pairs in (true, described)
    )
    right = len(found & true)
    print(f"{len(true):,} citations, of which {len(described):,} give more than a DOI")
    print(f"precision {right / len(found):.3f}, recall {right / len(described):.3f} of those")


if __name__ == "__main__":
    main()
