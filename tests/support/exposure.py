"""All that a service shows to the public, and all that its data folder holds."""

import gzip
import sqlite3
import zlib
from contextlib import closing, suppress


def all_that_is_public(bench):
    """The text of every page and download that can show an item, a file or a person."""
    nodes = {
        iri
        for iri in bench.values("?x a []")
        if iri.startswith("http://localhost") and "#" not in iri
    }
    paths = [f"{iri}.{end}" for iri in nodes for end in ("html", "ttl", "atom", "bib", "xml")]
    paths += [
        "/",
        "/status",
        "/search",
        "/search.json?q=kraken",
        "/search.bib",
        "/resourcelist.xml",
    ]
    paths += ["/sitemap-items-1.xml", "/repec/dgr/atlawp/2020.rdf", "/network/coauthors.json"]
    paths += ["/queries/coauthors.csv", "/dump.nt.gz"]
    paths += [
        f"/oai?verb=ListRecords&metadataPrefix={p}"
        for p in ("didl", "mods", "oai_dc", "oai_openaire")
    ]
    bodies = (bench.get(path).data for path in paths)
    return b" ".join(gzip.decompress(b) if b[:2] == b"\x1f\x8b" else b for b in bodies).decode()


def all_that_is_stored(bench):
    """Every file in the data folder, and every compressed value in its SQLite files."""
    found = [path.read_bytes() for path in bench.data.rglob("*") if path.is_file()]
    for path in bench.data.rglob("*.sqlite"):
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
            for (table,) in db.execute(
                "SELECT name FROM sqlite_schema WHERE type = 'table'"
            ).fetchall():
                for value in (
                    value for row in db.execute(f"SELECT * FROM {table}") for value in row
                ):
                    with suppress(zlib.error, TypeError):
                        found.append(zlib.decompress(value))
    return b" ".join(found).lower()
