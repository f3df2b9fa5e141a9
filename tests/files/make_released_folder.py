"""Writes a small data folder with the graphsvc on the path, and packs it for tests/promises/.

    PYTHONPATH=RELEASE:tests/support python tests/files/make_released_folder.py OUTPUT.tar.xz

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
from papers import oai, paper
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


def fill(service, ir):
    def ingest(name, content):
        Path(name).write_text(content, "utf-8")
        service.ingest(name)

    text_file = records.file(ir.publish("kraken.txt", TEXT)).replace(
        "application/pdf", "text/plain"
    )
    ada = ("A. Exampleton", "atlantis.example/dai/1")
    ir.fill(3)
    service.add(ir.url)
    service.harvest()
    ingest("admin.xml", ADMIN_FILE)
    ingest("papers.rdf", REDIF)
    ingest("4.xml", paper(4, ada, title="Kraken tolls", parts=text_file, sets=["wp"]))
    ingest("5.xml", paper(5, ada, "Gus Madeup", title="Shells"))
    ingest("6.xml", paper(6, "Gus Madeup", title="The price of dragon hoards"))
    ingest("7.xml", paper(7, "Augustus Madeupp", at="utopia"))
    ingest("8.xml", paper(8, "Gone Fictie"))
    ingest("8.xml", records.response(records.deletion(8)))
    ingest("usage.xml", usage_events.log(usage_events.event(0, oai(4))))
    service.split("Gus Madeup", oai(5))
    service.undo(1)
    service.merge("Gus Madeup", "Augustus Madeupp")
    service.split("Ada Exampleton", oai(5))
    service.fulltext()
    service.rebuild()


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return None if Path(member.name).name.startswith("LOG") else member


def main():
    output = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), Repository() as ir:
        with Service("data", harvest_delay=0, allow_private_hosts=True) as service:
            fill(service, ir)
            service.export("published.nt")
        with tarfile.open(output, "w:xz") as packed:
            for name in ("data", "published.nt"):
                packed.add(name, filter=anonymous)


if __name__ == "__main__":
    main()
