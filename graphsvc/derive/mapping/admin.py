"""An Admin file (NEEO Annex 3) as typed entries.

It looks like RDF/XML but is not: types are text, and node IDs such as `RePEc:dgr:x` are illegal.
"""

import re
from typing import NamedTuple

from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.reader import DEFAULT_LANGUAGE, Reader, Remark, Values
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.identifiers import identifier
from graphsvc.read import oai
from graphsvc.read.namespaces import xml_name
from graphsvc.read.parsing import Element, local_name
from graphsvc.system.errors import Unusable


class Entry(NamedTuple):
    kind: str  # the name of its section in admin.toml
    id: str
    values: Values

    @property
    def line(self) -> int | None:
        return self.values.element.sourceline

    def remark(self, message: str, element: Element | None = None) -> Remark:
        place = self.values.element if element is None else element
        return Remark.at(place, f"{self.kind} {self.id}: {message}")

    @property
    def repository_key(self) -> str:
        """The key of a repository or usage repository; empty if it has no valid base URL."""
        return oai.repository_key(self.values.first("base URL", ""))

    @property
    def issn(self) -> str:
        """The ISSN in a series' template; empty if there is no valid one."""
        try:
            found = identifier(f"urn:issn:{self.template.get('issn')}")
        except BadValue:
            return ""
        return found.value if found else ""

    @property
    def template(self) -> dict[str, str]:
        """The fields of a series' ReDIF template, by their names in lower case."""
        fields: dict[str, list[str]] = {}
        words: list[str] = []
        for line in self.values.first("template", "").splitlines():
            if found := re.match(r"\s*([A-Za-z][\w-]*):(?!//)(.*)", line):
                words = fields[found[1].lower()] = []
            words += (found[2] if found else line).split()
        return {name: " ".join(words) for name, words in fields.items()}


class AdminFile(NamedTuple):
    root: Element
    institution: Entry
    entries: list[Entry]  # including the institution
    problems: list[Remark]  # in single fields; `admin_checks` finds those across entries

    @property
    def name(self) -> str:
        names = self.institution.values.all("name")
        return str(next((n for n in names if n.language == DEFAULT_LANGUAGE), names[0]).value)

    @property
    def contacts(self) -> list[str]:
        addresses = (
            contact.first("address") for contact in self.institution.values.all("contacts")
        )
        return [address.removeprefix("mailto:") for address in addresses if address]

    def is_of_partner(self, other: "AdminFile") -> bool:
        """Whether both files are one partner's: two of rdf:ID, name and repository must match.

        Any one of the three may change, or be another partner's too: partners leave the
        template's rdf:ID as it is, and several may use one national repository.
        """
        marks = (
            self.institution.id == other.institution.id,
            self.name == other.name,
            bool(self._harvested() & other._harvested()),
        )
        return sum(marks) >= 2

    def _harvested(self) -> set[tuple[str, str]]:
        repositories = (entry for entry in self.of_kind("repository") if entry.repository_key)
        return {(r.repository_key, s) for r in repositories for s in r.values.all("sets") or [""]}

    def of_kind(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind == kind]


def read_admin_file(root: Element, mapper: Mapper) -> AdminFile:
    problems: list[Remark] = []
    reader = Reader(mapper.rules["admin"], root, problems)
    entries = []
    for element in reader.read("file", root).all("entries"):
        head = reader.read("entry", element)
        term = head.first("type")
        kind = "scholar" if element.tag == xml_name("foaf:Person") else term and term.key
        if not kind:
            problems.append(
                Remark.at(
                    element,
                    f"<{local_name(element)}> is left out: give it an rdf:type of info:eu-repo/"
                    "semantics/institution, department, repository, series or usageRepository",
                )
            )
            continue
        start = len(problems)
        entries.append(Entry(kind, head.first("id", ""), reader.read(kind, element)))
        problems[start:] = [
            problem._replace(message=f"{kind} {entries[-1].id}: {problem.message}")
            for problem in problems[start:]
        ]
    institutions = [entry for entry in entries if entry.kind == "institution"]
    if len(institutions) != 1:
        raise Unusable(
            "an Admin file needs exactly one foaf:Organization with the rdf:type"
            f" info:eu-repo/semantics/institution; this has {len(institutions)}"
        )
    if not institutions[0].values.all("name"):
        raise Unusable(f"line {institutions[0].line}: the institution has no name: add foaf:name")
    return AdminFile(root, institutions[0], entries, problems)
