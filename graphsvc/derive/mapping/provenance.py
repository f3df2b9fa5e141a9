"""Reads the provenance that an aggregator states beside a record that it passes on."""

from contextlib import suppress
from itertools import islice

from graphsvc.derive.mapping.values.base import BadValue
from graphsvc.derive.mapping.values.dates import timestamp
from graphsvc.model.item import Provenance
from graphsvc.read import oai
from graphsvc.read.parsing import Element, text_of

NAMESPACE = "http://www.openarchives.org/OAI/2.0/provenance"
_MOST_STEPS = 20


def provenance_of(record: Element) -> tuple[Provenance, ...]:
    """The record's earlier harvests, the latest first. An incomplete one is left out."""
    containers = record.iterchildren("{*}about")
    steps = (step for c in containers for step in c.iter(f"{{{NAMESPACE}}}originDescription"))
    return tuple(filter(None, map(_step, islice(steps, _MOST_STEPS))))


def _step(element: Element) -> Provenance | None:
    base_url, identifier, datestamp, namespace = (
        text_of(element.findtext(f"{{*}}{name}", ""))
        for name in ("baseURL", "identifier", "datestamp", "metadataNamespace")
    )
    harvested, stamp = _time(element.get("harvestDate", "")), _time(datestamp)
    if not (harvested and stamp and identifier and (base_url := oai.base_url(base_url))):
        return None
    is_altered = element.get("altered") not in ("false", "0")
    return Provenance(harvested, is_altered, base_url, identifier, stamp, namespace)


def _time(text: str) -> str:
    with suppress(BadValue):
        if found := timestamp(text):
            return found.to_the_day
    return ""
