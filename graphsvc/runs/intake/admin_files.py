"""Decides which partner an ingested Admin file speaks for, and whether it comes into force."""

from collections import defaultdict
from contextlib import closing
from pathlib import Path

from graphsvc.archive.admin_files import StoredAdminFile
from graphsvc.archive.records import strict_refusal
from graphsvc.derive.consortium.partners import partner_key
from graphsvc.derive.consortium.renamings import Renamings
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.admin_checks import violations
from graphsvc.fetch.client import Client
from graphsvc.read.documents import AdminDocument
from graphsvc.read.parsing import serialise
from graphsvc.read.problems import Problem, Summary
from graphsvc.runs.consortium import named_institutions
from graphsvc.runs.intake.admin_review import Review, expand, review
from graphsvc.runs.writer import Writer
from graphsvc.system.errors import Unusable


def partner_of(file: AdminFile, known: dict[str, AdminFile], writer: Writer) -> str:
    """The key of the known partner that an Admin file describes, or else a new key.

    An institution that was known only by name keeps its key, and so its IRI.
    """
    if found := next((key for key, other in known.items() if other.is_of_partner(file)), None):
        return found
    renamings = Renamings(writer.archive.decisions.in_force())
    named = {renamings.key_for(said.partner) for said in named_institutions(writer, {})}
    new_key = renamings.key_for(partner_key(file.name))
    if new_key not in named:
        new_key = f"{file.institution.id} {file.name}"
    while new_key in known:  # a partner that has since been renamed has it
        new_key += "+"
    return new_key


def put_in_force(
    writer: Writer, partner: str, offer: Review, earlier: AdminFile | None, summary: Summary
) -> None:
    stored = StoredAdminFile(partner, offer.document.origin.source, offer.warnings(), offer.xml)
    writer.archive.admin_files.put_in_force(stored, offer.document.received)
    summary.admin_files += 1
    summary.admin_files_changed += not earlier or serialise(earlier.root) != offer.xml
    for problem in offer.problems(refusing=False):
        summary.note(problem)


class PartnerIntake:
    """Collects a run's Admin files and chooses among them at its end, as they carry no date."""

    def __init__(self, writer: Writer, strict: bool, summary: Summary) -> None:
        self._writer, self._strict, self._summary = writer, strict, summary
        self._documents: list[AdminDocument] = []
        self._included: set[str] = set()

    def take(self, document: AdminDocument) -> None:
        try:
            with closing(Client(self._writer.settings, typed=[])) as client:
                document, included = expand(document, document.origin.source, client)
        except Unusable as error:
            self._refuse(document, str(error))
        else:
            self._documents.append(document)
            self._included.update(included)

    def finish(self) -> None:
        offers = [offer for document in self._documents if (offer := self._review(document))]
        in_force = self._writer.admin_files() if offers else {}
        known = dict(in_force)
        rivals: dict[str, list[Review]] = defaultdict(list)
        for offer in sorted(offers, key=lambda offer: offer.xml):
            partner = partner_of(offer.file, known, self._writer)
            known.setdefault(partner, offer.file)
            rivals[partner].append(offer)
        for partner, offers in rivals.items():
            best = max(offers, key=lambda o: (not o.violations, o.document.modified, o.xml))
            for offer in offers:
                if offer.xml != best.xml:
                    message = f"passed over for {best.document.origin}, of the same institution"
                    self._summary.note(Problem(str(offer.document.origin), "", message, False))
            if best.violations and partner in in_force and not violations(in_force[partner]):
                problems = "; ".join(best.warnings())
                self._refuse(best.document, f"the last valid version stays in force: {problems}")
                continue
            best = best.among(file for key, file in known.items() if key != partner)
            if self._strict and best.warnings():
                self._refuse(best.document, strict_refusal(best.warnings()))
            else:
                put_in_force(self._writer, partner, best, in_force.get(partner), self._summary)

    def _review(self, document: AdminDocument) -> Review | None:
        if str(Path(document.origin.source).resolve()) in self._included:
            return None
        try:
            return review(document, self._writer.mapper)
        except Unusable as error:
            self._refuse(document, str(error))
            return None

    def _refuse(self, document: AdminDocument, reason: str) -> None:
        source = document.origin.source
        self._writer.archive.rejects.add(source, source, reason, document.received)
        self._summary.note(Problem(source, "", reason, refused=True))
