"""Gathers what is derived for an item: the full texts of its files, and its suggested codes."""

from collections.abc import Iterable

from graphsvc.archive.decisions import RecordKey
from graphsvc.derive.curation.item_decisions import ItemDecisions
from graphsvc.derive.describing.description import Description
from graphsvc.derive.describing.enrichment import describe_enrichment, persistent_identifier
from graphsvc.derive.linking.references import reference_list
from graphsvc.derive.mapping.classified_text import Paper
from graphsvc.runs.writer import Writer
from graphsvc.store.catalog.items import ItemsReader


class Enricher:
    def __init__(self, writer: Writer, decisions: ItemDecisions, items: ItemsReader) -> None:
        self._archive, self._base_url = writer.archive, writer.base_url
        self._decisions, self._items = decisions, items
        self._has_texts = writer.archive.texts.count() > 0

    def texts(self, files: Iterable[str]) -> dict[str, str]:
        """The full texts that the archive has of these files, by address."""
        if not self._has_texts:
            return {}
        return {url: text for url in files if (text := self._archive.texts.get(url))}

    def describe(self, id: str, key: RecordKey, texts: dict[str, str]) -> Description | None:
        """An item's enrichment, if it has any. Suggestions lapse when its text has changed."""
        stored = self._archive.suggestions.get(key)
        if not (texts or stored) or not (placed := self._items.get(id)):
            return None
        item, out = placed.with_series(), Description(self._base_url)
        codes = stored.codes if stored and stored.digest == Paper.of(item).digest() else {}
        suggested = {code: codes[code] for code in self._decisions.still_open(key, item, codes)}
        if texts or suggested:
            describe_enrichment(out, id, persistent_identifier(item, key[1]), texts, suggested)
        return out if out.own else None


def reference_lists(texts: dict[str, str]) -> str:
    return "\n".join(filter(None, map(reference_list, texts.values())))
