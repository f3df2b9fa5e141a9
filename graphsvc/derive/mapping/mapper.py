"""The entry point of the mapping stage: turns a record into an item and a verdict."""

import hashlib
import json
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from graphsvc.archive.versions import Verdict
from graphsvc.derive.mapping import addresses, anzsrc, didl, matching_rules, overrides, schemas
from graphsvc.derive.mapping.access import IMPLIED
from graphsvc.derive.mapping.completion import completed
from graphsvc.derive.mapping.crosswalks import Crosswalk
from graphsvc.derive.mapping.description import Context, Tables, describe
from graphsvc.derive.mapping.formats import Block, Formats, unknown_format
from graphsvc.derive.mapping.genres import Genres
from graphsvc.derive.mapping.licences import Licences
from graphsvc.derive.mapping.object_files import attachments, of_the_item
from graphsvc.derive.mapping.overrides import RuleFile
from graphsvc.derive.mapping.provenance import provenance_of
from graphsvc.derive.mapping.reader import Remark
from graphsvc.derive.mapping.record_names import with_names
from graphsvc.derive.mapping.rules import Rules
from graphsvc.derive.mapping.staff import entity_of
from graphsvc.derive.mapping.values import dates, words
from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.model.item import Item
from graphsvc.model.values import Date
from graphsvc.read import oai
from graphsvc.read.parsing import Element, local_name
from graphsvc.system.errors import Unusable

# Raise this when a change to the code makes a record map differently; archives are then re-read.
REVISION = 7
_NOT_RULES = (*matching_rules.FILE_NAMES, addresses.FILE_NAME, anzsrc.FILE_NAME, *words.FILE_NAMES)


class Mapped(NamedTuple):
    item: Item | None  # None for a deletion, a refusal, or a record of something else
    verdict: Verdict


class _Reading(NamedTuple):
    item: Item | None
    entity: str = ""
    follows_profile: bool = False  # whether it is DIDL in the NEEO profile


class Mapper:
    def __init__(self, files: dict[str, RuleFile]) -> None:
        self.files = files
        tables = json.dumps([REVISION, *(file.table for file in files.values())], default=str)
        self.fingerprint = hashlib.sha256(tables.encode()).hexdigest()
        self.genres = Genres("genre", files["crosswalks/genre"])
        self.licences = Licences("licence", files["crosswalks/licence"])
        special = {"genre": self.genres, "licence": self.licences}
        self.crosswalks = {
            short: special.get(short) or Crosswalk(short, file)
            for name, file in files.items()
            if (short := name.removeprefix("crosswalks/")) != name
        }
        self.rules = {
            name: Rules(overrides.with_inherited(file, files), self.crosswalks)
            for name, file in files.items()
            if "/" not in name and name not in _NOT_RULES
        }
        self.formats = Formats(self.rules.values())
        self.matching = matching_rules.read(files)
        fields = files.get(anzsrc.FILE_NAME)
        self.addresses = addresses.Addresses(files[addresses.FILE_NAME])
        self._tables = Tables(
            self.crosswalks,
            self.genres,
            self.licences,
            self.addresses,
            anzsrc.FieldsOfResearch(fields.table if fields else {}),
        )

    def __reduce__(self) -> tuple[type["Mapper"], tuple[dict[str, RuleFile]]]:
        return Mapper, (self.files,)  # compiled XPath cannot be pickled

    def identify(self, record: Element, header: oai.Header) -> str:
        """The header's identifier, or else the metadata's own. Raises Unusable if there is none."""
        if header.identifier:
            return header.identifier
        if (metadata := oai.metadata_of(record)) is not None:
            about = self._block(metadata).read("top" if metadata.tag == didl.ROOT else "record", [])
            inner = filter(None, map(self.formats.recognise, about.all("content")))
            for found in (about, *(block.read("record", []) for block in inner)):
                if identifier := found.first("identifier"):
                    return str(identifier)
        raise Unusable("the record has no identifier, neither in a header nor in its metadata")

    def map_all(self, records: list[Element]) -> list[Mapped]:
        """Map records. Validating all of them first is faster, as it keeps the CPU caches warm."""
        return list(map(self.map, records, [schemas.violations(record) for record in records]))

    def map(self, record: Element, violations: Sequence[str] = ()) -> Mapped:
        header, metadata = oai.Header.from_xml(record), oai.metadata_of(record)
        remarks: list[Remark] = []
        datestamp = _datestamp(header, remarks) if record.tag in oai.RECORD_TAGS else None
        item, entity, modified, refusal = None, "", "", ""
        if not header.deleted:
            try:
                if metadata is None:
                    raise Unusable("the record has no metadata and is not marked as deleted")
                read = self._read_didl if metadata.tag == didl.ROOT else self._read
                item, entity, of_profile = read(metadata, Context(datestamp, header.sets), remarks)
            except Unusable as error:
                refusal, remarks = str(error), []
            else:
                remarks += map(Remark, schemas.to_report(violations, of_profile))
        if item:
            terms = [("dcterms:rights", text) for text in oai.rights_of(record)]
            item = completed(item)
            item = item._replace(
                statements=[*item.statements, *terms],
                oai_identifier=header.identifier,
                datestamp=datestamp,
                sets=header.sets,
                namespace="" if metadata is None else etree.QName(metadata).namespace or "",
                provenance=provenance_of(record),
            )
            modified = _modified(item)
        stamp = datestamp.sortable if datestamp else modified
        warnings = list(dict.fromkeys(remark.message for remark in remarks))
        format = "" if metadata is None else str(metadata.tag)
        if modified:
            format += " with a date"
        verdict = Verdict(stamp, modified, warnings, refusal, format, entity)
        return Mapped(item, with_names(verdict, item) if item else verdict)

    def _block(self, metadata: Element) -> Block:
        if block := self.formats.recognise(metadata):
            return block
        raise unknown_format(metadata)

    def _read(self, metadata: Element, context: Context, remarks: list[Remark]) -> _Reading:
        """Read any format but DIDL. A wrapper such as METS may list the files itself."""
        block = self._block(metadata)
        about = block.read("record", remarks)
        if entity := entity_of(about):
            return _Reading(None, entity)
        if "item" in block.rules.sections:
            item = describe(block.read("item", remarks), self._tables, context, remarks)
        else:
            item = self._describe(about.all("content"), context, remarks)
            files = of_the_item(attachments(about), self.addresses)
            item = item._replace(files=files or item.files)
        modified = ("dcterms:modified", about.first("modified"))
        return _Reading(item._replace(statements=[*item.statements, modified]))

    def _read_didl(self, metadata: Element, context: Context, remarks: list[Remark]) -> _Reading:
        rules = self.rules["didl"]
        container = didl.unpack(rules, metadata, remarks)
        blocks = container.metadata or didl.metadata_anywhere(rules, metadata)
        try:
            item = self._describe(blocks, context, remarks)
        except Unusable as error:
            if container.metadata:
                raise
            raise Unusable(f"not the NEEO or Dutch profile of DIDL, and {error}") from None
        files, access = container.files, item.access
        versions = {file.url: file.version for file in item.files}  # Pure has them in its MODS
        if not container.kinds:
            files = of_the_item(files, self.addresses) or item.files
        elif not container.metadata:
            problem = "no DIDL Item of type descriptiveMetadata holds metadata"
            remarks.append(Remark(f"{problem}; used what was found elsewhere"))
        if container.kinds and "objectFile" not in container.kinds:
            access = access or self.crosswalks["access"]["closedAccess"]._replace(rank=IMPLIED)
        item = item._replace(
            access=access,
            files=[
                file._replace(version=file.version or versions.get(file.url))
                for file in files
                if not self.addresses.is_by_product(file.url)
            ],
            pages=container.pages or item.pages,
            statements=[*item.statements, *container.top.statements],
        )
        return _Reading(item, follows_profile=bool(container.kinds))

    def _describe(self, elements: list[Element], context: Context, remarks: list[Remark]) -> Item:
        """Read the block in the most preferred format that gives a title."""
        found = [inner for e in elements if (inner := oai.metadata_of(e)) is not None]
        known = [b for b in map(self.formats.recognise, found) if b and "item" in b.rules.sections]
        reason = unknown_format(found[0]) if found else Unusable("it wraps no known metadata")
        for block in sorted(known, key=lambda block: block.rules.preference):
            try:
                return describe(block.read("item", remarks), self._tables, context, remarks)
            except Unusable as error:
                reason = error
                name = local_name(block.element)
                remarks.append(Remark(f"passed over <{name}>, which has no title"))
        raise reason


def load_mapper(data: Path) -> Mapper:
    """A mapper with a data folder's overrides, compiled again only when a file has changed."""
    folder = data / "mappings"
    try:
        return _compiled(folder if folder.exists() else None, overrides.contents(folder))
    except OSError:
        return Mapper(overrides.load(folder))  # which says what cannot be read


@lru_cache(maxsize=1)
def _compiled(folder: Path | None, contents: object) -> Mapper:
    return Mapper(overrides.load(folder))


def _datestamp(header: oai.Header, remarks: list[Remark]) -> Date | None:
    if not header.identifier:
        remarks.append(Remark("the header has no identifier; used the metadata's own"))
    if not header.datestamp:
        remarks.append(Remark("the header has no datestamp"))
    try:
        return dates.timestamp(header.datestamp)
    except BadValue as bad:
        remarks.append(Remark(f"datestamp: {bad}"))
        return bad.salvage if isinstance(bad.salvage, Date) else None


def _modified(item: Item) -> str:
    stated = (value for name, value in item.statements if name == "dcterms:modified")
    return max((value.sortable for value in stated if isinstance(value, Date)), default="")
