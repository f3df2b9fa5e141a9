"""Runs the queries in `queries/report/`, each of which makes one table of a report."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from graphsvc.model.formats import TSV
from graphsvc.query.named import NamedQuery, query_files, read_query, resolve
from graphsvc.query.sparql.request import Request
from graphsvc.query.sparql.results import Answer, Result
from graphsvc.store.graph import lookup
from graphsvc.store.graph.choosing import choose
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.errors import SettingsError, WrongArgument

UNITS = "institution", "department"  # the kinds of node that have a report
EVERYONE, OPEN_ACCESS = "The whole consortium", "Open access"
_OPEN_ACCESS_BY = "total", "year", "route", "licence", "funder"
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
    topic: str = "Output"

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
    links: Sequence[str] = ()  # the columns that have our own IRIs
    question: str = ""  # the column in which the reader answers yes or no

    @property
    def headings(self) -> list[str]:
        words = (column.replace("_", " ") for column in self.result.columns)
        return [word.upper() if word == "doi" else word.capitalize() for word in words]


def scope_of(
    snapshot: Snapshot,
    unit: str | None,
    since: int | None,
    until: int | None,
    kinds: Sequence[str] = UNITS,
) -> Scope:
    """Without a unit, the scope is the whole consortium."""
    for year in since, until:
        if year is not None and not 0 < year < _LAST_YEAR:
            raise WrongArgument(f"{year} is not a year")
    if (since or 0) > (until or _LAST_YEAR):
        raise WrongArgument(f"the period ends in {until}, before it begins in {since}")
    path = "" if unit is None else choose(snapshot, unit, *kinds)
    name, manifest = lookup.label(snapshot, path) if path else EVERYONE, snapshot.manifest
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


def open_access_tables(scope: Scope, data: Path, ask: Ask) -> Iterator[Table]:
    """The named query `open-access`, divided in each of the ways that it knows."""
    query, institution = resolve("open-access", data), None if scope.name == EVERYONE else scope.iri
    for by in _OPEN_ACCESS_BY:
        found = ask(_request(query, scope, institution=institution, by=by)).as_result()
        result = Result.of([by, *found.columns[1:]], (row.values() for row in found))
        if by == "total":
            yield Table(by, "All works", query.notes, result.head(1, without=by), "")
        else:
            yield Table(by, f"By {by}", "", result, "percent_open" if by == "year" else "works")


def _request(query: NamedQuery, scope: Scope, **more: str | None) -> Request:
    known = {"unit": scope.iri, "since": scope.since, "until": scope.until, **more}
    given = {parameter.name: known.get(parameter.name) for parameter in query.parameters}
    return query.bind(given, lambda iri, _: iri)._replace(results=TSV)  # the shortest with types


def _has_numbers(result: Result, column: str) -> bool:
    return column in result.columns and not any(isinstance(row[column], str) for row in result)
