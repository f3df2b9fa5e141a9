"""Makes corrections, and tells the operator where a work did not follow its deposits."""

import logging
from collections.abc import Iterator, Sequence

from graphsvc.archive.decisions import Correction, Decision
from graphsvc.derive.curation.fields import FIELDS, NAME, REMOVE_AUTHOR
from graphsvc.derive.describing.works import FIELDS_OF_A_WORK, Work
from graphsvc.derive.mapping.values.base import quoted
from graphsvc.read.corrections import Request
from graphsvc.runs.deciding.correcting import corrections
from graphsvc.runs.deciding.decide import decide
from graphsvc.runs.deciding.naming import Finder
from graphsvc.settings import Settings
from graphsvc.store.catalog.reader import CatalogReader
from graphsvc.store.snapshot.snapshots import Snapshots
from graphsvc.system.progress import Progress

_log = logging.getLogger(__name__)
_OTHERWISE = (
    "%s is corrected, but its work still %s, from item/%s."
    " To correct all its deposits, name work/%s."
)
_PARTED = "%s is no longer one work with %s. To join them again: graphsvc merge %s"


def correct(
    settings: Settings, requests: Sequence[Request], by: str, progress: Progress
) -> list[int]:
    """Returns the number of the decision for each distinct request."""
    made: list[tuple[str, Correction, Work]] = []  # each corrected item, with its work before

    def propose(finder: Finder) -> list[Decision]:
        decisions = corrections(finder, requests)
        for key, correction in (
            found for decision in decisions for found in decision.corrections()
        ):
            id = finder.consortium.item_id(*key)
            made.extend(
                (id, correction, work) for work in finder.snapshot.catalog.works.of_items([id])
            )
        return decisions

    numbers = decide(settings, propose, by, progress)
    served = Snapshots(settings.data).sound()
    if served and served.is_current and set(numbers) <= set(served.manifest.decisions):
        for message in dict.fromkeys(m for one in made for m in _surprises(served.catalog, *one)):
            _log.warning(*message)
    return numbers


def _surprises(
    catalog: CatalogReader, id: str, correction: Correction, before: Work
) -> Iterator[tuple[str, ...]]:
    for work in catalog.works.of_items([id]):
        path, kept = f"item/{id}", {deposit.item for deposit in work.deposits}
        if parted := [f"item/{d.item}" for d in before.deposits if d.item not in kept]:
            yield _PARTED, path, ", ".join(parted), " ".join([path, *parted])
        elif found := _other_reading(catalog, id, correction, before, work):
            yield _OTHERWISE, path, *found, work.id


def _other_reading(
    catalog: CatalogReader, id: str, correction: Correction, before: Work, work: Work
) -> tuple[str, str] | None:
    """What the work says in that field, and the deposit that it has it from, if it differs."""
    field = correction.field
    if field == REMOVE_AUTHOR:
        gone = _authors(before, id) - _authors(work, id)
        others = (d.item for d in work.deposits if gone & _authors(work, d.item))
        return next(((f"has the author {quoted(correction.was)}", other) for other in others), None)
    if field == NAME or field not in FIELDS_OF_A_WORK:
        return None
    source = work.source(field).item
    ours, theirs = (
        FIELDS[field].read(p.item, "") for p in filter(None, map(catalog.items.get, (id, source)))
    )
    return (f"has the {field} {quoted(theirs or 'not stated')}", source) if ours != theirs else None


def _authors(work: Work, item: str) -> set[str]:
    return {id for d in work.deposits if d.item == item for id in d.people + d.bodies}
