"""Runs the queries in `queries/report/`, each of which makes one table of a report."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from graphsvc.model.formats import TSV
from graphsvc.query.named import NamedQuery, query_files, read_query
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Result
from graphsvc.store.graph import lookup
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import SettingsError, WrongArgument

UNITS = "institution", "department"  # the kinds of node that have a report
_CHART = re.compile(r"\s*@chart\s+\??(\w+)")
_LAST_YEAR = 9999

Ask = Callable[[Request], Answer]


class Scope(NamedTuple):
    """Whose works a report is about, and of which years."""

    name: str
    iri: str
    since: int | None
    until: int | None
    published: str  # the day on which the graph last changed

    @property
    def period(self) -> str:
        if self.since is None:
            return "all years" if self.until is None else f"up to {self.until}"
        if self.until is None:
            return f"from {self.since}"
        return str(self.since) if self.since == self.until else f"{self.since} to {self.until}"


class Table(NamedTuple):
    name: str  # the file's, without its number
    title: str
    notes: str
    result: Result
    charted: str  # the column that is drawn against the first; empty if there is no chart

    @property
    def headings(self) -> list[str]:
        words = (column.replace("_", " ") for column in self.result.columns)
        return [word.upper() if word == "doi" else word.capitalize() for word in words]


def scope_of(snapshot: Snapshot, unit: str, since: int | None, until: int | None) -> Scope:
    for year in since, until:
        if year is not None and not 0 < year < _LAST_YEAR:
            raise WrongArgument(f"{year} is not a year")
    if (since or 0) > (until or _LAST_YEAR):
        raise WrongArgument(f"the period ends in {until}, before it begins in {since}")
    path, manifest = lookup.find(snapshot, unit, *UNITS), snapshot.manifest
    name = lookup.label(snapshot, path)
    return Scope(name, manifest.base_url + path, since, until, manifest.published[:10])


def tables_of(scope: Scope, data: Path, ask: Ask) -> Iterator[Table]:
    """The tables in the order of their files' names, the operator's own among them."""
    for path in query_files(data, "report").values():
        query = read_query(path)
        result = ask(_request(query, scope)).as_result()
        charted = found[1] if (found := _CHART.search(query.notes)) else ""
        if charted and not _has_numbers(result, charted):
            raise SettingsError(f"{path}: @chart needs a column of numbers, not {charted!r}")
        name = re.sub(r"^\d+-", "", query.name)
        yield Table(name, query.summary, _CHART.sub("", query.notes).strip(), result, charted)


def _request(query: NamedQuery, scope: Scope) -> Request:
    known = {"unit": scope.iri, "since": scope.since, "until": scope.until}
    given = {parameter.name: known.get(parameter.name) for parameter in query.parameters}
    return query.bind(given, lambda iri, _: iri)._replace(results=TSV)  # the shortest with types


def _has_numbers(result: Result, column: str) -> bool:
    return column in result.columns and not any(isinstance(row[column], str) for row in result)
