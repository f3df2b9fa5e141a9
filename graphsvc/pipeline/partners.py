"""Decides which partner an Admin file speaks for, and whether it comes into force."""

from collections import defaultdict
from typing import NamedTuple

from graphsvc.archive.admin_files import StoredAdminFile
from graphsvc.archive.records import strict_refusal
from graphsvc.errors import Unusable
from graphsvc.mapping.admin import AdminFile, read_admin_file
from graphsvc.mapping.admin_checks import violations
from graphsvc.mapping.reader import Remark
from graphsvc.pipeline.report import Problem, Summary
from graphsvc.pipeline.writer import Writer
from graphsvc.sources.documents import AdminDocument, Origin
from graphsvc.sources.parsing import serialise


class _Offer(NamedTuple):
    document: AdminDocument
    file: AdminFile
    violations: list[Remark]
    xml: bytes


class PartnerIntake:
    """Admin files carry no date, so those of one run are weighed together when it ends."""

    def __init__(self, writer: Writer, strict: bool, summary: Summary) -> None:
        self._writer, self._strict, self._summary = writer, strict, summary
        self._offers: list[_Offer] = []

    def take(self, document: AdminDocument) -> None:
        try:
            file = read_admin_file(document.element, self._writer.mapper)
        except Unusable as error:
            self._refuse(document, str(error))
            return
        offer = _Offer(document, file, violations(file), serialise(document.element))
        if self._strict and (warnings := _warnings(offer)):
            self._refuse(document, strict_refusal(warnings))
        else:
            self._offers.append(offer)

    def finish(self) -> None:
        if not self._offers:
            return
        in_force = self._writer.admin_files()
        known = dict(in_force)
        rivals: dict[str, list[_Offer]] = defaultdict(list)
        for offer in sorted(self._offers, key=lambda offer: offer.xml):
            new_key = f"{offer.file.institution.id} {offer.file.name}"
            partner = next((p for p, file in known.items() if _is_same(file, offer.file)), new_key)
            known.setdefault(partner, offer.file)
            rivals[partner].append(offer)
        for partner, offers in rivals.items():
            best = max(offers, key=lambda o: (not o.violations, o.document.modified, o.xml))
            for offer in offers:
                if offer.xml != best.xml:
                    message = f"passed over for {best.document.origin}, of the same institution"
                    self._summary.note(Problem(str(offer.document.origin), "", message, False))
            if best.violations and partner in in_force and not violations(in_force[partner]):
                problems = "; ".join(_warnings(best))
                self._refuse(best.document, f"the last valid version stays in force: {problems}")
            else:
                self._accept(partner, best, in_force.get(partner))

    def _accept(self, partner: str, offer: _Offer, earlier: AdminFile | None) -> None:
        source = offer.document.origin.source
        stored = StoredAdminFile(partner, source, _warnings(offer), offer.xml)
        self._writer.archive.admin_files.put_in_force(stored, offer.document.received)
        self._summary.admin_files += 1
        self._summary.admin_files_changed += not earlier or serialise(earlier.root) != offer.xml
        for message, line in [*map(Remark, offer.document.repairs), *offer.violations]:
            self._summary.note(Problem(str(Origin(source, line)), "", message, refused=False))

    def _refuse(self, document: AdminDocument, reason: str) -> None:
        source = document.origin.source
        self._writer.archive.rejects.add(source, source, reason, document.received)
        self._summary.note(Problem(source, "", reason, refused=True))


def _warnings(offer: _Offer) -> list[str]:
    return offer.document.repairs + [f"line {line}: {text}" for text, line in offer.violations]


def _is_same(one: AdminFile, other: AdminFile) -> bool:
    """Two marks out of three, because any one may be changed, or be shared with another partner.

    Partners leave the template's rdf:ID as it is, and several may use one national repository.
    """
    repositories = [{e.repository_key for e in f.of_kind("repository")} for f in (one, other)]
    marks = (
        one.institution.id == other.institution.id,
        one.name == other.name,
        bool(repositories[0] & repositories[1] - {""}),
    )
    return sum(marks) >= 2
