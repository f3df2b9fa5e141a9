"""The interface of a kind of source: what it must provide, and the defaults it may override."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from graphsvc.archive.database import Archive
from graphsvc.archive.sources import Source
from graphsvc.derive.consortium.placement import ItemRule
from graphsvc.derive.mapping.admin import AdminFile
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.client import Response
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.visit import Visit
from graphsvc.read import oai
from graphsvc.read.documents import Document
from graphsvc.read.problems import Problem, Summary

Partners = Mapping[str, AdminFile]
KnownDatestamps = Callable[[], dict[str, str]]  # returns archived datestamps by identifier


class Location(NamedTuple):
    base_url: str
    prefix: str = ""  # set if the source itself determines the prefix


class SourceKind(ABC):
    """A kind of source. Implement `locate` and `provider`; the other defaults suit publications."""

    name: str  # as the archive stores it, and as `graphsvc sources` shows it
    admin_entry = ""  # the kind of Admin file entry that declares such a source
    default_prefix = ""  # used if that entry gives no prefix
    is_repository = True  # the operator may give it an institution and a prefix

    # Harvesting

    @abstractmethod
    def locate(self, address: str, response: Response, visit: Visit) -> Location | None:
        """The source of this kind at an address that gave `response`. May raise FetchError."""

    @abstractmethod
    def provider(
        self, base_url: str, visit: Visit, mapper: Mapper, known: KnownDatestamps
    ) -> Provider:
        """The client for its protocol."""

    def includes(self, source: Source) -> bool:
        """Whether a registered source is of this kind."""
        return source.kind == self.name

    def key(self, base_url: str, prefix: str) -> str:
        """The key under which the archive stores a source's records and harvest state."""
        return oai.repository_key(base_url)

    def needs_full_harvest(self, is_due: bool) -> bool:
        """Whether to harvest in full. `is_due` says whether the schedule calls for that."""
        return is_due

    # Documents that are not records of items, whether harvested or ingested

    def store(self, document: Document, archive: Archive, summary: Summary) -> bool:
        """Store the document if it belongs to this kind of source, and return whether it does."""
        return False

    def check(self, document: Document) -> list[str] | None:
        """The document's problems, for `validate`. None if it does not belong to this kind."""
        return None

    def problems(self, archive: Archive) -> Iterable[tuple[str, Problem]]:
        """The problems of the documents that this kind has stored, each with its source's key."""
        return ()

    def forget(self, archive: Archive, key: str) -> None:
        """Stop counting the documents that this kind has stored from a removed source."""
        return

    # Items

    def item_rule(self, archive: Archive, partners: Partners) -> ItemRule | None:
        """The rule, if any, that adapts this kind's items before they enter the graph."""
        return None

    def collection_of(self, repository: str, identifier: str) -> str:
        """The collection that an item is in, if its `item_rule` may leave collections out."""
        return ""

    def left_out(self, partners: Partners) -> dict[str, str]:
        """The excluded collections, each with a message that has a {count} placeholder."""
        return {}
