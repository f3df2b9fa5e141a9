"""Writes a small data folder with the graphsvc on the path, and packs it for tests/promises/.

    PYTHONPATH=RELEASE:tests/support:tests/classifying \\
        python tests/files/make_released_folder.py OUTPUT.tar.xz

RELEASE is a checkout of the release. Oxigraph puts the host's name in its files, so run this under
`unshare -ru` after `hostname example`.
"""

import contextlib
import sys
import tarfile
import tempfile
from pathlib import Path

import records
import usage_events
from fields_of_study import examples, on
from papers import journal, oai, paper
from repository import Repository

from graphsvc import Service

ADMIN_FILE = (Path(__file__).parents[1] / "cases/admin-file/admin.xml").read_text("utf-8")
TEXT = """The kraken charges a toll.
JEL codes: E52

References
Madeup, G. (2020). The price of dragon hoards. Atlantis Review.
"""
REDIF = """Template-Type: ReDIF-Paper 1.0
Title: Utopian interest rates
Author-Name: Émile Fictie
Handle: RePEc:abc:wpaper:1
"""
STAFF = """Institution,Department,Family name,Given name,E-mail
University of Lemuria,Economics,Notreal,Nora,nora@lemuria.example
University of Lemuria,Law,Pretend,Pim,pim@lemuria.example
"""


def ingest(service, name, content):
    Path(name).write_text(content, "utf-8")
    service.ingest(name)


def fill(service, ir):
    text_file = records.file(ir.publish("kraken.txt", TEXT)).replace(
        "application/pdf", "text/plain"
    )
    ada = ("A. Exampleton", "atlantis.example/dai/1")
    ir.fill(3)
    service.add(ir.url)
    service.harvest()
    ingest(service, "admin.xml", ADMIN_FILE)
    ingest(service, "papers.rdf", REDIF)
    ingest(service, "4.xml", paper(4, ada, title="Kraken tolls", parts=text_file, sets=["wp"]))
    ingest(service, "5.xml", paper(5, ada, "Gus Madeup", title="Shells"))
    ingest(service, "6.xml", paper(6, "Gus Madeup", title="The price of dragon hoards"))
    ingest(service, "7.xml", paper(7, "Augustus Madeupp", at="utopia"))
    ingest(service, "8.xml", paper(8, "Gone Fictie"))
    ingest(service, "8.xml", records.response(records.deletion(8)))
    ingest(service, "usage.xml", usage_events.log(usage_events.event(0, oai(4))))
    service.split("Gus Madeup", oai(5))
    service.undo(1)
    service.merge("Gus Madeup", "Augustus Madeupp")
    service.split("Ada Exampleton", oai(5))
    service.fulltext()


def decide(service):
    """Adds a staff list, suggested codes, and a decision of each further kind."""
    secret = "https://ir.atlantis.example/files/secret.pdf"
    by_gus = records.name("Gus", "Madeup")
    papers = [
        records.record(10, "Withdrawn item"),
        records.record(11, "Withdrawn work"),
        records.record(12, "With a withdrawn file", parts=records.file(secret)),
        records.record(13, "Purged item"),
        records.record(14, "Misdated", records.name("Gus", "Maedup")),
        records.record(15, "Mermaid wages", journal("Shell Review")),
        records.record(16, "What sirens earn", journal("Review of Shells and Pearls")),
        *(records.record(n, "A yearly report on pearls", by_gus) for n in (17, 18)),
        *(on(code, number) for number, code in enumerate(["E52", "E31", "J24"], 20)),
    ]
    ingest(service, "staff.csv", STAFF)
    ingest(service, "more.xml", records.response(*papers, *examples(60)))
    service.classify()
    service.withdraw(oai(10), reason="An item")
    service.withdraw("Withdrawn work", reason="A work")
    service.withdraw(secret, reason="A file")
    service.withdraw("Nora Notreal", reason="A person")
    service.withdraw(oai(13), reason="A purge", purge=True)
    service.correct(oai(14), "year", 2003, reason="A year")
    service.correct(oai(14), "name", "Madeup, Gus")
    service.correct(oai(20), "confirm", "E52")
    service.correct(oai(21), "reject", "E31")
    service.merge("Mermaid wages", "What sirens earn")
    service.merge("Shell Review", "Review of Shells and Pearls")
    service.split(oai(18))


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return None if Path(member.name).name.startswith("LOG") else member


def main():
    output = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), Repository() as ir:
        with Service("data", harvest_delay=0, allow_private_hosts=True) as service:
            fill(service, ir)
            decide(service)
            service.rebuild()
            service.export("published.nt")
        with tarfile.open(output, "w:xz") as packed:
            for name in ("data", "published.nt"):
                packed.add(name, filter=anonymous)


if __name__ == "__main__":
    main()
