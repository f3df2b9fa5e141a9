"""Answers the six verbs of OAI-PMH 2.0 from one snapshot."""

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple
from urllib.parse import urlsplit

from graphsvc.derive.mapping import provenance
from graphsvc.export.oai import requests, sets
from graphsvc.export.oai.markup import Content, Markup, element, empty_element, root_of
from graphsvc.export.oai.metadata import Facts, MetadataFormat, Record
from graphsvc.export.oai.requests import TOKEN, Bookmark, ProtocolError
from graphsvc.model.item import Provenance
from graphsvc.read import oai
from graphsvc.settings import Settings
from graphsvc.store.catalog.headers import Header, Position, Selection
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.system.discovery import modules_in

FORMATS: dict[str, MetadataFormat] = {
    module.FORMAT.prefix: module.FORMAT for module in modules_in("graphsvc.export.oai.formats")
}
# The NEEO guidelines allow up to 200 records to a page.
PAGE_SIZES = {"ListRecords": 100, "ListIdentifiers": 1000, "ListSets": 500}
NO_CONTACT = "operator_email.is.not.set@example.invalid"  # Identify must give an address
_RESPONSE = root_of("", oai.NAMESPACE, f"{oai.NAMESPACE}OAI-PMH.xsd")
_PROVENANCE = root_of("", provenance.NAMESPACE, f"{provenance.NAMESPACE}.xsd")
_SCHEME = root_of("", f"{oai.NAMESPACE}oai-identifier", f"{oai.NAMESPACE}oai-identifier.xsd")
_DOMAIN = re.compile(r"[a-z][a-z0-9-]*(?:\.[a-z][a-z0-9-]*)+")

Arguments = dict[str, str]


class Provider(NamedTuple):
    """`address` is the provider's base URL, and `now` the time of the response."""

    snapshot: Snapshot
    settings: Settings
    address: str
    now: str

    def answer(self, given: Sequence[tuple[str, str]]) -> bytes:
        arguments: Arguments = {}
        try:
            arguments = requests.checked(given)
            content = element(arguments["verb"], _VERBS[arguments["verb"]](self, arguments))
        except ProtocolError as error:
            content = element("error", str(error), code=error.code)
        response = element(
            "OAI-PMH",
            element("responseDate", self.now),
            element("request", self.address, attributes=requests.echoed(arguments)),
            content,
            attributes=_RESPONSE,
        )
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{response}\n'.encode()

    def identify(self, _: Arguments) -> Content:
        email = self.settings.operator_email
        said = {
            "repositoryName": self.settings.name,
            "baseURL": self.address,
            "protocolVersion": "2.0",
            "adminEmail": email if "." in email.partition("@")[2].strip(".") else NO_CONTACT,
            "earliestDatestamp": self.snapshot.catalog.headers.earliest() or self.now,
            "deletedRecord": "transient" if self.snapshot.manifest.lost_periods else "persistent",
            "granularity": "YYYY-MM-DDThh:mm:ssZ",
            "compression": "gzip",
        }
        scheme = {
            "scheme": "oai",
            "repositoryIdentifier": self._host,
            "delimiter": ":",
            "sampleIdentifier": self._identifier("abcdefgh23456723"),
        }
        described = element("oai-identifier", _each(scheme), attributes=_SCHEME)
        return _each(said), element(
            "description", described if _DOMAIN.fullmatch(self._host) else None
        )

    def list_formats(self, arguments: Arguments) -> Content:
        if "identifier" in arguments and self._header_for(arguments["identifier"]).is_deleted:
            raise ProtocolError("noMetadataFormats", "This item has been deleted.")
        described = (
            {"metadataPrefix": f.prefix, "schema": f.schema, "metadataNamespace": f.namespace}
            for f in FORMATS.values()
        )
        return [element("metadataFormat", _each(format)) for format in described]

    def list_sets(self, arguments: Arguments) -> Content:
        specs, view = (
            sets.with_parents(self.snapshot.catalog.headers.sets),
            View(self.snapshot),
        )
        if not specs:
            raise ProtocolError("noSetHierarchy", "There are no items, and so no sets.")
        bookmark = _resumed(arguments) or Bookmark("ListSets", size=len(specs))
        start, size = bisect_right(specs, bookmark.position[0]), PAGE_SIZES["ListSets"]
        page = specs[start : start + size] or specs[-1:]  # a page cannot be empty
        listed = (
            {"setSpec": spec, "setName": sets.name_of(spec, self.snapshot, view)} for spec in page
        )
        following = (page[-1], "") if start + size < len(specs) else None
        return [element("set", _each(one)) for one in listed], _token(
            bookmark, len(page), following
        )

    def get_record(self, arguments: Arguments) -> Content:
        format = _format(arguments["metadataPrefix"])
        return self._record(self._header_for(arguments["identifier"]), format)

    def list_items(self, arguments: Arguments) -> Content:
        """List in the order of change, so that what changes during a harvest comes at its end."""
        verb, headers = arguments["verb"], self.snapshot.catalog.headers
        if not (bookmark := _resumed(arguments)):
            selection = requests.selection_in(arguments)
            self._refuse_lost_start(arguments.get("from", ""))
            if selection.set and not headers.after(("", ""), Selection(), 1):
                raise ProtocolError("noSetHierarchy", "There are no items, and so no sets.")
            bookmark = Bookmark(
                verb, arguments["metadataPrefix"], selection, size=headers.count(selection)
            )
        elif any(bookmark.position[0] <= end for _, end in self.snapshot.manifest.lost_periods):
            raise ProtocolError("badResumptionToken", "A backup has been restored. Start again.")
        format, size = _format(bookmark.prefix), PAGE_SIZES[verb]
        found = headers.after(bookmark.position, bookmark.selection, size + 1)
        if not (page := found[:size]):
            raise ProtocolError("noRecordsMatch", "No record has such a datestamp and set.")
        listed = [
            self._record(h, format) if verb == "ListRecords" else self._header(h) for h in page
        ]
        return listed, _token(bookmark, len(page), page[-1].position if found[size:] else None)

    def _refuse_lost_start(self, start: str) -> None:
        """A harvester that came after a restored backup was taken may have records that we lack."""
        for taken, restored in self.snapshot.manifest.lost_periods:
            if start and taken[: len(start)] <= start <= restored:
                raise ProtocolError(
                    "badArgument",
                    f"A backup of {taken} was restored at {restored}, so the changes since {start}"
                    " are not known. Start again: harvest without from, and drop what is not"
                    " listed.",
                )

    @property
    def _host(self) -> str:
        return urlsplit(self.snapshot.manifest.base_url).hostname or ""

    def _identifier(self, item: str) -> str:
        return f"oai:{self._host}:{item}"

    def _header_for(self, identifier: str) -> Header:
        item = identifier.rpartition(":")[2]
        is_ours = item.isascii() and identifier == self._identifier(item)
        if not (header := self.snapshot.catalog.headers.get(item) if is_ours else None):
            raise ProtocolError("idDoesNotExist", "No item has ever had this identifier.")
        return header

    def _header(self, header: Header) -> Markup:
        return element(
            "header",
            _each({"identifier": self._identifier(header.item), "datestamp": header.datestamp}),
            (element("setSpec", spec) for spec in header.sets),
            status="deleted" if header.is_deleted else None,
        )

    def _record(self, header: Header, format: MetadataFormat) -> Markup:
        if header.is_deleted:
            return element("record", self._header(header))
        placed = self.snapshot.catalog.items.get(header.item)
        assert placed is not None
        iri = f"{self.snapshot.manifest.base_url}item/{header.item}"
        item = placed.with_series()
        record = Record(
            header.item, iri, header.datestamp, item, placed.access, Facts(item.statements)
        )
        origin = element("provenance", _origin(placed.provenance()), attributes=_PROVENANCE)
        return element(
            "record",
            self._header(header),
            element("metadata", format.write(record)),
            element("about", origin),
        )


_VERBS: dict[str, Callable[[Provider, Arguments], Content]] = {
    "Identify": Provider.identify,
    "ListMetadataFormats": Provider.list_formats,
    "ListSets": Provider.list_sets,
    "GetRecord": Provider.get_record,
    "ListIdentifiers": Provider.list_items,
    "ListRecords": Provider.list_items,
}


def _each(texts: dict[str, str]) -> list[Markup]:
    return [element(name, text) or empty_element(name) for name, text in texts.items()]


def _format(prefix: str) -> MetadataFormat:
    if prefix not in FORMATS:
        raise ProtocolError("cannotDisseminateFormat", f"The formats are {', '.join(FORMATS)}.")
    return FORMATS[prefix]


def _resumed(arguments: Arguments) -> Bookmark | None:
    return Bookmark.from_token(arguments[TOKEN], arguments["verb"]) if TOKEN in arguments else None


def _token(bookmark: Bookmark, count: int, following: Position | None) -> Markup | None:
    """The token below a page of `count` entries. The last page of several has an empty one."""
    cursor, reached = str(bookmark.cursor), bookmark.cursor + count
    if following:
        later = bookmark._replace(
            position=following, cursor=reached, size=max(bookmark.size, reached + 1)
        )
        return element(TOKEN, later.as_token(), completeListSize=str(later.size), cursor=cursor)
    return (
        empty_element(TOKEN, completeListSize=str(reached), cursor=cursor)
        if bookmark.cursor
        else None
    )


def _origin(steps: Sequence[Provenance]) -> Markup | None:
    """Each harvest that a record went through, with the earlier ones inside it."""
    if not steps:
        return None
    names = "baseURL", "identifier", "datestamp", "metadataNamespace"
    return element(
        "originDescription",
        _each(dict(zip(names, steps[0][2:], strict=True))),
        _origin(steps[1:]),
        harvestDate=steps[0].harvested,
        altered=str(steps[0].is_altered).lower(),
    )
