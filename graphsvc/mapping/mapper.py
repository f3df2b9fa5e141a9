"""The mapping stage's front door: a record in, an item and a verdict out."""

import hashlib
import json
from typing import NamedTuple

from lxml import etree

from graphsvc.archive.versions import Verdict
from graphsvc.errors import Unusable
from graphsvc.mapping import didl, schemas
from graphsvc.mapping.crosswalks import Crosswalk, Term
from graphsvc.mapping.description import describe
from graphsvc.mapping.item import Item, ObjectFile
from graphsvc.mapping.overrides import RuleFile
from graphsvc.mapping.reader import Reader, Remark
from graphsvc.mapping.rules import Rules
from graphsvc.mapping.values import dates
from graphsvc.mapping.values.base import BadValue
from graphsvc.sources import oai
from graphsvc.sources.parsing import Element, local_name

# Raise this when a change to the code makes a record map differently; archives are then re-read.
REVISION = 1
_OPEN_TO_CLOSED = ("openAccess", "embargoedAccess", "restrictedAccess", "closedAccess")


class Mapped(NamedTuple):
    item: Item | None  # None for a deletion or a refusal
    verdict: Verdict


class Mapper:
    def __init__(self, files: dict[str, RuleFile]) -> None:
        self.files = files
        tables = json.dumps([REVISION, *(file.table for file in files.values())], default=str)
        self.fingerprint = hashlib.sha256(tables.encode()).hexdigest()
        self.crosswalks = {
            short: Crosswalk(short, file)
            for name, file in files.items()
            if (short := name.removeprefix("crosswalks/")) != name
        }
        self.rules = {
            name: Rules(file, self.crosswalks) for name, file in files.items() if "/" not in name
        }
        self._formats = {
            f"{{{rules.namespaces.get(prefix)}}}{local}": rules
            for rules in self.rules.values()
            for prefix, _, local in (root.partition(":") for root in rules.format.get("roots", ()))
        }

    def own_identifier(self, record: Element) -> str:
        """The identifier of a record whose header, if it has one, gives none."""
        metadata = oai.metadata_of(record)
        if metadata is None or metadata.tag != didl.ROOT:
            return ""
        return didl.identifier(self.rules["didl"], metadata)

    def map_all(self, records: list[Element]) -> list[Mapped]:
        """Validating them all first is faster than alternating, which empties the CPU's caches."""
        return list(map(self._map, records, [schemas.violations(record) for record in records]))

    def _map(self, record: Element, violations: list[str]) -> Mapped:
        header = oai.Header.from_xml(record)
        remarks: list[Remark] = []
        datestamp = _datestamp(header, remarks) if record.tag in oai.RECORD_TAGS else None
        stamp = datestamp.sortable if datestamp else ""
        item, modified, refusal = None, "", ""
        if not header.deleted:
            try:
                item = self._item(record, remarks)._replace(
                    oai_identifier=header.identifier, datestamp=datestamp, sets=header.sets
                )
            except Unusable as error:
                refusal, remarks = str(error), []
            else:
                remarks += map(Remark, violations)
                modified = _modified(item)
        warnings = list(dict.fromkeys(remark.message for remark in remarks))
        return Mapped(item, Verdict(stamp or modified, modified, warnings, refusal))

    def _item(self, record: Element, remarks: list[Remark]) -> Item:
        metadata = oai.metadata_of(record)
        if metadata is None:
            raise Unusable("the record has no metadata and is not marked as deleted")
        if metadata.tag != didl.ROOT:
            return self._describe([metadata], remarks)
        container = didl.unpack(self.rules["didl"], metadata, remarks)
        item = self._describe(container.metadata or self._untyped(metadata, remarks), remarks)
        return item._replace(
            access=item.access or self._access_to(container.files),
            files=container.files,
            pages=container.pages or item.pages,
            statements=item.statements + container.top.statements,
        )

    def _untyped(self, container: Element, remarks: list[Remark]) -> list[Element]:
        problem = "no DIDL Item of type descriptiveMetadata holds metadata"
        if found := list(container.iter(*self._formats)):
            remarks.append(Remark(f"{problem}; used what was found elsewhere"))
            return found
        others = sorted({local_name(block) for block in container.iterfind(".//{*}Resource/*")})
        holds = f" (it holds <{'>, <'.join(others[:5])}> instead of MODS)" if others else ""
        raise Unusable(f"not the NEEO or Dutch profile of DIDL: {problem}{holds}")

    def _describe(self, blocks: list[Element], remarks: list[Remark]) -> Item:
        """Read the block in the most preferred format."""
        known = [(self._formats[str(b.tag)], b) for b in blocks if b.tag in self._formats]
        if not known:
            name = etree.QName(blocks[0])
            raise Unusable(f"no known metadata: found <{name.localname}> in {name.namespace}")
        rules, block = min(known, key=lambda pair: pair[0].format.get("preference", 0))
        return describe(Reader(rules, block, remarks).read("item", block), self.crosswalks, remarks)

    def _access_to(self, files: list[ObjectFile]) -> Term | None:
        """That of the most open file. Without files, there is only the metadata to be had."""
        if not files:
            return self.crosswalks["access"]["closedAccess"]
        stated = {file.access.key: file.access for file in files if file.access}
        return next((stated[key] for key in (*_OPEN_TO_CLOSED, *stated) if key in stated), None)


def _datestamp(header: oai.Header, remarks: list[Remark]) -> dates.Date | None:
    if not header.identifier:
        remarks.append(Remark("the header has no identifier; used the DIDL identifier"))
    if not header.datestamp:
        remarks.append(Remark("the header has no datestamp"))
    try:
        return dates.timestamp(header.datestamp)
    except BadValue as bad:
        remarks.append(Remark(f"datestamp: {bad}"))
        return bad.salvage if isinstance(bad.salvage, dates.Date) else None


def _modified(item: Item) -> str:
    stated = (value for name, value in item.statements if name == "dcterms:modified")
    return max((value.sortable for value in stated if isinstance(value, dates.Date)), default="")
