"""The works that no repository holds, as a report or as references."""

from collections.abc import Sequence

from graphsvc.derive.mapping.values.names import from_whole
from graphsvc.derive.mapping.values.text import foreign_text
from graphsvc.export.citations.csl import RETRACTED, Reference, inverted
from graphsvc.export.citations.formats import ris
from graphsvc.export.reports.report import Report
from graphsvc.export.reports.tables import Scope, Table
from graphsvc.model.registries import RegistryAnswer, address_of
from graphsvc.query.sparql.results import Result, Value

_NOTES = (
    "OpenAlex finds the institution in an author's affiliation, and no work in the graph has this"
    " one's DOI or OAI identifier, or its title with its author and year."
)
_COLUMNS = [
    *("year", "title", "authors", "authors_here", "type", "venue", "doi"),
    *("route", "open_copy", "cited_by", "retracted", "openalex"),
]


class MissingWorks(Report):
    def __init__(self, scope: Scope, answers: Sequence[RegistryAnswer], ror: str) -> None:
        self._references = list(map(_reference, answers))
        rows = (_row(*pair, ror) for pair in zip(answers, self._references, strict=True))
        table = Table("works", "Missing works", _NOTES, Result.of(_COLUMNS, rows), "")
        super().__init__(scope._replace(topic="Works that no repository holds"), [table])

    def write(self, format: str, table: str | None = None) -> bytes:
        """The works as xlsx, html or csv; or as ris, which `ingest` reads."""
        return (
            ris.write(self._references).encode()
            if format == "ris"
            else super().write(format, table)
        )


def _reference(answer: RegistryAnswer) -> Reference:
    volume, issue, *pages = map(foreign_text, answer.numbering)
    names = (from_whole(foreign_text(author.family)) for author in answer.authors if author.family)
    found = {
        "id": address_of(answer.id),
        "type": answer.type,
        "author": [{part: text for part, text in name._asdict().items() if text} for name in names],
        "title": foreign_text(answer.titles[0]),
        "issued": answer.year and {"date-parts": [[answer.year]]},
        "container-title": answer.venue and foreign_text(answer.venue.title),
        "ISSN": answer.venue and next(iter(answer.venue.issns), ""),
        "volume": volume,
        "issue": issue,
        "page": "-".join(dict.fromkeys(filter(None, pages))),
        "DOI": answer.doi,
        "URL": answer.open_copy or ("" if answer.doi else address_of(answer.id)),
        "note": answer.is_retracted and RETRACTED,
    }
    return {field: value for field, value in found.items() if value}


def _row(answer: RegistryAnswer, reference: Reference, ror: str) -> list[Value]:
    here = (a.family for a in answer.authors if any(id == ror for _, id in a.affiliations))
    return [
        answer.year,
        reference["title"],
        "; ".join(map(inverted, reference.get("author", ()))),
        "; ".join(map(foreign_text, here)),
        answer.type,
        reference.get("container-title"),
        answer.doi or None,
        answer.route or None,
        answer.open_copy or None,
        answer.cited_by,
        "yes" if answer.is_retracted else None,
        address_of(answer.id),
    ]
