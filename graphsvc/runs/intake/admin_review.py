"""Reads an Admin file with its includes, and validates it. Nothing is stored here."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsvc.derive.mapping import admin_checks
from graphsvc.derive.mapping.admin import AdminFile, read_admin_file
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.derive.mapping.reader import Remark
from graphsvc.fetch import xinclude
from graphsvc.fetch.client import Client
from graphsvc.read.documents import AdminDocument, Origin
from graphsvc.read.parsing import serialise
from graphsvc.read.problems import Problem


class Review(NamedTuple):
    document: AdminDocument
    file: AdminFile
    xml: bytes
    violations: list[Remark]
    advice: list[Remark]

    def among(self, others: Iterable[AdminFile]) -> "Review":
        """This review, plus the violations that come from clashes with other partners' files."""
        return self._replace(violations=self.violations + admin_checks.clashes(self.file, others))

    def problems(self, refusing: bool) -> list[Problem]:
        source = self.document.origin.source
        return [
            Problem(str(Origin(remark.source or source, remark.line)), "", remark.message, refused)
            for remarks, refused in ((self.violations, refusing), (self.advice, False))
            for remark in remarks
        ]

    def warnings(self) -> list[str]:
        return [
            f"{remark.source} line {remark.line}: {remark.message}".lstrip()
            if remark.line
            else remark.message
            for remark in self.violations + self.advice
        ]


def expand(
    document: AdminDocument, location: str, client: Client
) -> tuple[AdminDocument, list[str]]:
    """Resolve a document's XIncludes. Returns the result and the included files' locations."""
    included, repairs = xinclude.expand(document.element, location, client)
    return document._replace(repairs=document.repairs + repairs), included


def review(document: AdminDocument, mapper: Mapper) -> Review:
    """Parse and check an Admin file. Raises Unusable if the document is not one."""
    file = read_admin_file(document.element, mapper)
    advice = [*map(Remark, document.repairs), *admin_checks.advice(file, mapper.rules["admin"])]
    return Review(document, file, serialise(file.root), admin_checks.violations(file), advice)
