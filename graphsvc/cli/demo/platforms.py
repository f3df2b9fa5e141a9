"""Two partners for the demo that have no Admin file: one runs DSpace, and one a journal in OJS."""

import csv
import io
import random
from pathlib import Path
from typing import NamedTuple

from lxml.builder import ElementMaker

from graphsvc.cli.demo.invention import FIELDS, Paper, Person, Place, invent, paper_by
from graphsvc.cli.demo.xml import dc, oai, response
from graphsvc.read.namespaces import XML_PREFIXES
from graphsvc.read.parsing import XML_LANG, Element

DSPACE = Place("cockaigne", "College of Cockaigne", "", "XC")
OJS = Place("erewhon", "Erewhon University", "", "XW")
_BASE_URLS = {
    DSPACE: "https://cockaigne.example/server/oai/request",
    OJS: "https://erewhon.example/index.php/nowhere/oai",
}
_NAMES = {
    DSPACE: ["Odile Nonesuch", "Piet Luilekker", "Quirin Schlaraff", "Rosa Nowhere"],
    OJS: ["Yram Fablewright", "Senoj Nosnibor", "Arowhena Tall-Tale", "Zulora Figment"],
}
_PAPERS = 24  # of each
xoai, oai_dc = (ElementMaker(namespace=XML_PREFIXES[prefix]) for prefix in ("xoai", "oai_dc"))


class _Invented(NamedTuple):
    people: list[Person]
    papers: list[Paper]


def write_platform_partners(folder: Path) -> str:
    """Write both partners' records and staff list. Returns settings naming their institutions."""
    invented = _invent()
    for place, prefix, write in ((DSPACE, "xoai", _xoai), (OJS, "oai_dc", _ojs)):
        records = [
            _record(paper, write(paper)) for paper in invented.papers if paper.place == place
        ]
        page = response(_BASE_URLS[place], prefix, records)
        (folder / f"{place.slug}-records.xml").write_bytes(page)
    (folder / "staff.csv").write_text(_staff_list(invented.people), "utf-8")
    return "".join(
        f'[repositories."{url}"]\ninstitution = "{place.name}"\ncountry = "{place.country}"\n'
        for place, url in _BASE_URLS.items()
    )


def _invent() -> _Invented:
    rng, (others, earlier) = random.Random(2), invent()
    guests = [person for person in others if person.registered][::6]
    found, titles = _Invented([], []), {paper.title for paper in earlier}
    for place, names in _NAMES.items():
        staff = [
            Person(name.split()[0], name.split()[1], place, FIELDS[n % 2], n, registered=True)
            for n, name in enumerate(names)
        ]
        found.people.extend(staff)
        papers: list[Paper] = []
        while len(papers) < _PAPERS:
            team = rng.sample(staff, rng.choice([1, 2])) + rng.sample(guests, rng.choice([0, 1]))
            paper = paper_by(1000 + len(papers), team, rng)
            if paper.title not in titles:
                papers.append(paper)
            titles.add(paper.title)
        found.papers.extend(papers)
    return found


def _staff_list(people: list[Person]) -> str:
    rows = csv.writer(text := io.StringIO())
    rows.writerow(["Institution", "Department", "Family name", "Given name"])
    rows.writerows(
        [p.place.name, f"{p.field.name} Group, {p.place.name}", p.family, p.given] for p in people
    )
    return text.getvalue()


def _record(paper: Paper, metadata: Element) -> Element:
    identifier = oai.identifier(f"oai:{paper.place.slug}.example:{paper.number}")
    stamp = oai.datestamp(f"{paper.year}-06-15T12:00:00Z")
    return oai.record(oai.header(identifier, stamp), oai.metadata(metadata))


def _xoai(paper: Paper) -> Element:
    site, is_article = f"https://{paper.place.slug}.example", paper.genre == "article"
    volume, number = paper.year - 2000, paper.number - 999
    citation = (
        f"{paper.authors[0].family}, {paper.authors[0].given[0]}. ({paper.year}). {paper.title}."
        f" {paper.field.journal}, {volume}(2), {number}-{number + 19}."
    )
    fields = {
        "title": [paper.title],
        "contributor.author": [f"{person.family}, {person.given}" for person in paper.authors],
        "date.issued": [str(paper.year)],
        "type": ["Article" if is_article else "Working Paper"],
        "description.abstract": [f"<p>{paper.abstract}</p>"],
        "subject": [paper.topic, paper.field.jel[number % 4]],
        "identifier.uri": [f"{site}/handle/123456789/{number}"],
        "identifier.citation": [citation] if is_article else [],
        "relation.ispartofseries": [f"Cockaigne Discussion Papers;{number}"]
        if not is_article
        else [],
    }
    schema = xoai.element(name="dc")
    for name, values in fields.items():
        nested = xoai.element(*(xoai.field(value, name="value") for value in values), name="none")
        for step in reversed(name.split(".")):
            nested = xoai.element(nested, name=step)
        schema.append(nested)
    bitstream = xoai.element(
        xoai.field("application/pdf", name="format"),
        xoai.field(f"{site}/bitstreams/{paper.number}/download", name="url"),
        name="bitstream",
    )
    bitstreams = xoai.element(*([bitstream] if paper.files else []), name="bitstreams")
    bundle = xoai.element(xoai.field("ORIGINAL", name="name"), bitstreams, name="bundle")
    status = xoai.field("open.access" if paper.files else "metadata.only", name="value")
    others = xoai.element(xoai.element(status, name="access-status"), name="others")
    return xoai.metadata(schema, xoai.element(bundle, name="bundles"), others)


def _ojs(paper: Paper) -> Element:
    page = f"https://{paper.place.slug}.example/index.php/nowhere/article/view/{paper.number}"
    first = 1 + 20 * (paper.number % 6)
    issue = f"Vol. {paper.year - 2000} No. 1 ({paper.year})"
    return oai_dc.dc(
        dc.title(paper.title, {XML_LANG: "en"}),
        *(
            dc.creator(f"{person.family}, {person.given}", {XML_LANG: language})
            for language in ("en", "fr")
            for person in paper.authors
        ),
        dc.subject(paper.topic),
        dc.description(paper.abstract),
        dc.date(f"{paper.year}-06-15"),
        dc.type("info:eu-repo/semantics/article"),
        dc.format("application/pdf"),
        dc.identifier(page),
        dc.identifier(f"10.5555/nowhere.{paper.number}"),
        dc.source(f"Journal of Economics from Nowhere; {issue}; {first}-{first + 19}"),
        dc.relation(f"{page}/{paper.number + 500}"),
        dc.rights("info:eu-repo/semantics/openAccess"),
    )
