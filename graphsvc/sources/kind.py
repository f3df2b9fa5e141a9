"""What a kind of source has to provide, and what it may do differently from the usual."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from graphsvc.archive.database import Archive
from graphsvc.archive.sources import Source
from graphsvc.consortium.placement import ItemRule
from graphsvc.fetching.client import Response
from graphsvc.fetching.visit import Visit
from graphsvc.mapping.admin import AdminFile
from graphsvc.mapping.mapper import Mapper
from graphsvc.problems import Problem, Summary
from graphsvc.reading import oai
from graphsvc.reading.documents import Document
from graphsvc.sources.provider import Provider

Partners = Mapping[str, AdminFile]
KnownDatestamps = Callable[[], dict[str, str]]  # gives those of the archive's items, by identifier


class Location(NamedTuple):
    base_url: str
    prefix: str = ""  # if the source itself decides it


class SourceKind(ABC):
    """Only `locate` and `provider` are needed. The defaults suit a repository of publications."""

    name: str  # as the archive stores it, and as `graphsvc sources` shows it
    admin_entry = ""  # the kind of entry with which an Admin file declares one
    default_prefix = ""  # where that entry gives none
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
        """What the archive files its records and its harvest state under."""
        return oai.repository_key(base_url)

    def needs_full_harvest(self, is_due: bool) -> bool:
        """`is_due` says whether the schedule calls for one."""
        return is_due

    # Documents that are not records of items, whether harvested or ingested

    def store(self, document: Document, archive: Archive, summary: Summary) -> bool:
        """Put the document in the archive if it is this kind's own, and say whether it was."""
        return False

    def check(self, document: Document) -> list[str] | None:
        """What is wrong with the document, for `validate`. None if it is not this kind's own."""
        return None

    def problems(self, archive: Archive) -> Iterable[tuple[str, Problem]]:
        """Those of the documents that it has stored, each with the key of its source."""
        return ()

    def forget(self, archive: Archive, key: str) -> None:
        """Stop counting what it has stored from a source that is removed."""
        return

    # Items

    def item_rule(self, archive: Archive, partners: Partners) -> ItemRule | None:
        """What it changes in its items on their way into the graph."""
        return None

    def collection_of(self, repository: str, identifier: str) -> str:
        """The collection that an item is in, if its `item_rule` may leave collections out."""
        return ""

    def left_out(self, partners: Partners) -> dict[str, str]:
        """The collections that are left out, each with a message that has a place for {count}."""
        return {}
