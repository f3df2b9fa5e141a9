"""Writes the demo's usage events."""

import random
from datetime import UTC, datetime, timedelta

from lxml import etree
from lxml.builder import ElementMaker

from graphsvc.cli.demo.invention import Paper, Place
from graphsvc.cli.demo.xml import dcterms, oai

_CONTEXT = "info:ofi/fmt:xml:xsd:ctx"
_END, _DAYS = datetime(2026, 1, 1, tzinfo=UTC), 730
ctx = ElementMaker(namespace=_CONTEXT, nsmap={"ctx": _CONTEXT})


def downloads(paper: Paper) -> list[tuple[str, datetime]]:
    """Invent a paper's downloads, each a file version and a time, and each by another reader."""
    rng = random.Random(paper.number)
    days = min(_DAYS, 365 * (_END.year - paper.year))
    return [
        (version, _END - timedelta(days=rng.triangular(0.1, days, days / 4)))
        for version, access in paper.files
        if access == "openAccess"
        for _ in range(min(int(4 * rng.paretovariate(1.3)), 200))
    ]


def usage_records(place: Place, papers: list[Paper]) -> bytes:
    site = f"https://{place.slug}.example"
    records = oai.ListRecords()
    for paper in papers:
        events = [
            ctx(
                "context-object",
                ctx.referent(ctx.identifier(f"{site}/papers/{paper.number}/{version}.pdf")),
                ctx.requester(ctx.identifier(f"data:,fictional-reader-{reader}")),
                ctx("service-type", dcterms.type("info:eu-repo/semantics/objectFile")),
                timestamp=moment.isoformat(timespec="seconds"),
            )
            for reader, (version, moment) in enumerate(downloads(paper))
        ]
        header = oai.header(oai.identifier(f"usage:{paper.number}"), oai.datestamp("2026-01-01"))
        if events:
            records.append(oai.record(header, oai.metadata(ctx("context-objects", *events))))
    request = oai.request(f"{site}/usage", verb="ListRecords", metadataPrefix="swup")
    response = oai("OAI-PMH", oai.responseDate("2026-01-01T00:00:00Z"), request, records)
    return etree.tostring(response, encoding="utf-8", xml_declaration=True)
