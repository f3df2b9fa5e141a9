"""RePEc archives, as a source. The archive that this service offers is in `graphsvc/repec/`."""

from graphsvc.archive.database import Archive
from graphsvc.derive.consortium.placement import ItemRule
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.client import Response
from graphsvc.fetch.sources.kind import KnownDatestamps, Location, Partners, SourceKind
from graphsvc.fetch.sources.provider import Provider
from graphsvc.fetch.sources.repec.provider import RepecProvider, find_archive
from graphsvc.fetch.sources.repec.series import SeriesRule, barred_series, series_of
from graphsvc.fetch.visit import Visit
from graphsvc.read.documents import Document, RepecTemplate
from graphsvc.read.problems import Summary


class Repec(SourceKind):
    """A RePEc archive. Its handle serves as its prefix, and as its key whatever its address."""

    name = "repec"
    is_repository = False

    def locate(self, address: str, response: Response, visit: Visit) -> Location | None:
        return find_archive(response, visit)

    def provider(
        self, base_url: str, visit: Visit, mapper: Mapper, known: KnownDatestamps
    ) -> Provider:
        return RepecProvider(base_url, visit)

    def key(self, base_url: str, prefix: str) -> str:
        return prefix

    def needs_full_harvest(self, is_due: bool) -> bool:
        """Always, as a file does not say what was taken out of it."""
        return True

    def store(self, document: Document, archive: Archive, summary: Summary) -> bool:
        """Store archive and series templates. Publication templates are ordinary records."""
        if isinstance(document, RepecTemplate):
            archive.repec_templates.put(document.handle, document.fields)
        return isinstance(document, RepecTemplate)

    def check(self, document: Document) -> list[str] | None:
        return [] if isinstance(document, RepecTemplate) else None

    def item_rule(self, archive: Archive, partners: Partners) -> ItemRule:
        return SeriesRule(archive.repec_templates.all(), barred_series(partners.values()))

    def collection_of(self, repository: str, identifier: str) -> str:
        return series_of(repository, identifier)

    def left_out(self, partners: Partners) -> dict[str, str]:
        message = "skipped {count} templates, as a partner supplies this series itself"
        return dict.fromkeys(barred_series(partners.values()), message)
