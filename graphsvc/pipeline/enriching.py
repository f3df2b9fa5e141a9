"""Gathers what is derived for an item: the full texts of its files, and its suggested codes."""

from collections.abc import Iterable

from graphsvc.archive.decisions import RecordKey
from graphsvc.curation.rulings import Rulings
from graphsvc.describing.description import Description
from graphsvc.describing.enrichment import describe_enrichment, persistent_identifier
from graphsvc.mapping.access import is_open_today
from graphsvc.mapping.classified_text import Paper
from graphsvc.mapping.item import Item
from graphsvc.oai.offer import unpacked
from graphsvc.pipeline.writer import Writer


class Enricher:
    def __init__(self, writer: Writer, rulings: Rulings) -> None:
        self._archive, self._base_url, self._rulings = writer.archive, writer.base_url, rulings
        self._has_texts = writer.archive.texts.count() > 0

    def texts(self, files: Iterable[str]) -> dict[str, str]:
        """The full texts that the archive has of these files, by address."""
        if not self._has_texts:
            return {}
        return {url: text for url in files if (text := self._archive.texts.get(url))}

    def texts_of(self, item: Item) -> dict[str, str]:
        return self.texts(file.url for file in item.files if is_open_today(file))

    def describe(
        self, id: str, key: RecordKey, offer: bytes | Item, texts: dict[str, str]
    ) -> Description | None:
        """An item's enrichment, if it has any. Suggestions lapse when its text has changed.

        The item may be given as its packed offer, which is unpacked only if it is needed.
        """
        stored = self._archive.suggestions.get(key)
        if not (texts or stored):
            return None
        item = unpacked(offer).item if isinstance(offer, bytes) else offer
        out = Description(self._base_url)
        codes = stored.codes if stored and stored.digest == Paper.of(item).digest() else {}
        suggested = {code: codes[code] for code in self._rulings.still_open(key, item, codes)}
        if texts or suggested:
            describe_enrichment(out, id, persistent_identifier(item, key[1]), texts, suggested)
        return out if out.own else None
