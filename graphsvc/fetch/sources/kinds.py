"""Every kind of source."""

from graphsvc.archive.sources import Source
from graphsvc.fetch.client import Response
from graphsvc.fetch.failures import FetchError
from graphsvc.fetch.sources.dienst import Dienst
from graphsvc.fetch.sources.kind import Location, SourceKind
from graphsvc.fetch.sources.oai_pmh import OaiPmh
from graphsvc.fetch.sources.repec import Repec
from graphsvc.fetch.sources.usage import UsageLog
from graphsvc.fetch.visit import Visit

# `locate` tries them in this order.
SOURCE_KINDS: tuple[SourceKind, ...] = (UsageLog(), OaiPmh(), Dienst(), Repec())


def kind_of(source: Source) -> SourceKind:
    """The kind of a harvested source. An Admin file or a staff list has none."""
    return next(kind for kind in SOURCE_KINDS if kind.includes(source))


def locate(address: str, response: Response, visit: Visit) -> tuple[SourceKind, Location]:
    """The source at an address. If there is none, raises the FetchError of the first attempt."""
    errors: list[FetchError] = []
    for kind in SOURCE_KINDS:
        try:
            if location := kind.locate(address, response, visit):
                return kind, location
        except FetchError as error:
            errors.append(error)
            if errors[0].wants_password:
                break
    raise errors[0]
