"""Named queries: the `.rq` files in `queries/`, and the operator's own in the data folder.

A parameter is declared in a comment, `# @param NAME TYPE Description`, and stands in the query as
`VALUES ?NAME { default }`. So each file is plain SPARQL, and a value can only ever be one term.
"""

import logging
import re
from collections.abc import Callable, Mapping
from datetime import date
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from graphsvc.model.kinds import KINDS
from graphsvc.model.prefixes import RDF_PREFIXES
from graphsvc.query.sparql.request import Request
from graphsvc.read.encoding import read_text
from graphsvc.settings.values import switch
from graphsvc.system import bundled
from graphsvc.system.errors import SettingsError, WrongArgument

NODE_TYPES = tuple(kind.name for kind in KINDS.values() if kind.known_by)
_LITERALS: dict[str, Callable[[str], Literal | NamedNode]] = {
    "string": Literal,
    "integer": lambda text: Literal(int(text)),
    "date": lambda text: Literal(
        str(date.fromisoformat(text)), datatype=NamedNode(RDF_PREFIXES["xsd"] + "date")
    ),
    "iri": NamedNode,
    "boolean": lambda text: Literal(switch(text)),
}
_DECLARATION = re.compile(r"#\s*@param\s+(\w+)\s+(\w+)(\??)\s*(.*)")

Finder = Callable[[str, str], str]  # given what the user typed and a kind, returns an IRI


class Parameter(NamedTuple):
    name: str
    type: str
    required: bool
    description: str


class NamedQuery(NamedTuple):
    name: str
    summary: str  # the file's first line
    notes: str  # the rest of its opening comment
    parameters: list[Parameter]
    text: str
    is_shipped: bool = False

    def bind(self, given: Mapping[str, object], find: Finder) -> Request:
        known = {parameter.name: parameter for parameter in self.parameters}
        for name in given.keys() - known.keys():
            takes = ", ".join(known) or "none"
            raise WrongArgument(f"{self.name} has no parameter {name!r}; it takes {takes}")
        terms: dict[str, Literal | NamedNode] = {}
        for name, parameter in known.items():
            if given.get(name) not in (None, ""):
                terms[name] = _term(parameter, str(given[name]), find)
            elif parameter.required:
                raise WrongArgument(
                    f"{self.name} needs the parameter {name}: {parameter.description}"
                )

        def filled(slot: re.Match[str]) -> str:
            term = terms.get(slot[1])
            return slot[0] if term is None else f"VALUES ?{slot[1]} {{ {term} }}"

        # Substitute in one pass, so that a value is never itself searched for a VALUES clause.
        return Request(_values(r"\w+").sub(filled, self.text), is_shipped=self.is_shipped)


def named_queries(data: Path) -> dict[str, NamedQuery]:
    """The readable queries, by name. Asking for an unreadable one by name raises its error."""
    found = {}
    for name, path in query_files(data).items():
        try:
            found[name] = read_query(path)
        except SettingsError as error:
            logging.getLogger(__name__).warning("%s", error)
    return found


def named_query(name: str, data: Path) -> NamedQuery | None:
    path = query_files(data).get(name)
    return read_query(path) if path else None


def query_files(data: Path, within: str = "") -> dict[str, Path]:
    """The shipped files and the operator's, by name. One of theirs replaces its namesake."""
    folders = bundled.QUERIES / within, data / "queries" / within
    paths = {path.stem: path for folder in folders for path in folder.glob("*.rq")}
    return {name: paths[name] for name in sorted(paths) if re.fullmatch(r"[\w-]+", name)}


def resolve(query: str | Path, data: Path) -> NamedQuery:
    """The query for a file path, a query's name, or SPARQL text."""
    if isinstance(query, Path):
        return read_query(query)
    if not re.fullmatch(r"[\w./-]+", query):
        return NamedQuery("the query", "", "", [], query)
    known = query_files(data)
    if query not in known:
        raise SettingsError(f"no query or file is called {query!r}; there are {', '.join(known)}")
    return read_query(known[query])


def read_query(path: Path) -> NamedQuery:
    text = re.sub("\r\n?", "\n", read_text(path))
    opening = re.match(r"\s*(?:#.*\n)*", text)
    lines = opening[0].strip().splitlines() if opening else []
    parameters = []
    for found in filter(None, map(_DECLARATION.match, lines)):
        name, kind, optional, description = found.groups()
        slot = _values(name).search(text)
        if kind not in (*_LITERALS, *NODE_TYPES):
            raise SettingsError(
                f"{path}: {kind!r} is not one of {', '.join((*_LITERALS, *NODE_TYPES))}"
            )
        if slot is None:
            raise SettingsError(f"{path}: the query needs the line VALUES ?{name} {{ UNDEF }}")
        parameters.append(
            Parameter(name, kind, not optional and slot[2].strip() == "UNDEF", description)
        )
    summary, *notes = [line.lstrip("# ") for line in lines if not _DECLARATION.match(line)] or [
        path.stem
    ]
    is_shipped = path.is_relative_to(bundled.QUERIES)
    return NamedQuery(path.stem, summary, " ".join(notes), parameters, text, is_shipped)


def _values(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?i:VALUES)\s+[?$]({name})\s*\{{([^{{}}]*)\}}")


def _term(parameter: Parameter, text: str, find: Finder) -> Literal | NamedNode:
    try:
        if parameter.type in NODE_TYPES:
            return NamedNode(find(text, parameter.type))
        return _LITERALS[parameter.type](text)
    except ValueError:
        expected = (
            "the full IRI" if parameter.type in NODE_TYPES else f"of the type {parameter.type}"
        )
        raise WrongArgument(f"{parameter.name} must be {expected}, not {text!r}") from None
