"""Repositories that speak OAI-PMH 2.0."""

from functools import partial

from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.client import Response
from graphsvc.fetch.sources.kind import KnownDatestamps, Location, SourceKind
from graphsvc.fetch.sources.oai_pmh.provider import OaiProvider, request_url
from graphsvc.fetch.sources.oai_pmh.responses import interpret
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.visit import Visit
from graphsvc.read import oai


def require_repository(base_url: str, visit: Visit) -> None:
    """Raise FetchError unless an OAI-PMH repository answers at this address."""
    visit.ask(request_url(base_url, verb="Identify"), partial(interpret, "Identify"))


class OaiPmh(SourceKind):
    name = "oai-pmh"
    admin_entry = "repository"

    def locate(self, address: str, response: Response, visit: Visit) -> Location | None:
        base_url = oai.base_url(address)
        require_repository(base_url, visit)
        return Location(base_url)

    def provider(
        self, base_url: str, visit: Visit, mapper: Mapper, known: KnownDatestamps
    ) -> Provider:
        return OaiProvider(base_url, visit, mapper, known)
