"""One repository's records as its successive platforms serve them."""

import re

from papers import author, identifier
from records import record, response

OLD, NEW = "https://ir.atlantis.example/oai", "https://dspace.atlantis.example/server/oai/request"
NODE = re.compile(r"http://localhost:8000/\w+/\w{16}")


def handle(number):
    return f"20.500.99999/{number}"


def eprints(number, *authors, title=None, more="", **about):
    """A record with a handle, and with an OAI identifier that does not tell the handle."""
    names = "".join(map(author, authors))
    more += identifier("uri", f"http://hdl.handle.net/{handle(number)}")
    return record(number, title or f"Paper number {number}", names + more, **about)


def dspace(number, *authors, **about):
    """The same record after a migration, with a new OAI identifier."""
    old = f"oai:ir.atlantis.example:{number}<"
    return eprints(number, *authors, **about).replace(
        old, f"oai:dspace.atlantis.example:u{number}<"
    )


def at(address, *records):
    return response(*records, repository=address)


def end_of(bench, iri):
    """The IRI that this one leads to, or else the status that it answers."""
    answer = bench.get(iri)
    if answer.status_code == 302:
        return "http://localhost:8000" + answer.location
    return iri if answer.status_code == 303 else answer.status_code
