"""Samples each format that a repository offers, to see which has the richest metadata."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from graphsvc.archive.harvests import Trial
from graphsvc.derive.mapping.coverage import coverage_of_item
from graphsvc.derive.mapping.formats import AvailableFormat
from graphsvc.derive.mapping.mapper import Mapper
from graphsvc.fetch.failures import FetchError
from graphsvc.model.item import Item
from graphsvc.read.documents import BrokenRecord, Record

MOST_TRIED = 50  # records of one format
_MOST_ASKED_BY_NAME = 3
# A record scores 1 for each field whose coverage `status` shows, plus these amounts.
_FOR_BEING_READ, _FOR_A_DETAIL = 1.0, 0.25
# The share of records at which a format counts as complete; list sizes are estimates. A CRIS's
# publications are compared with a list that may also hold its people and projects.
_COMPLETE, _COMPLETE_FOR_A_SET = 0.99, 0.5

Records = Sequence[Record | BrokenRecord]


class Sample(NamedTuple):
    records: Records  # from the start of the list, without deletions
    announced: int | None  # the size of that list


def try_formats(
    offers: Sequence[AvailableFormat],
    sample: Callable[[AvailableFormat], Sample],
    get: Callable[[AvailableFormat, str], Records],
    mapper: Mapper,
) -> list[Trial]:
    """A trial of each format, the best first. Ties go to the earlier offer."""
    samples, trials = {}, []
    for offer in offers:
        try:
            samples[offer] = sample(offer)
        except FetchError as error:
            trials.append(Trial(offer.prefix, failure=str(error)))
    # A repository must serve every record as oai_dc, which is the last offer if it could be tried.
    lists = [found for offer, found in samples.items() if not offer.sets]
    most = max((found.announced or 0 for found in lists), default=0)
    usual = [record.header.identifier for record in lists[-1].records] if lists else []
    for offer, found in samples.items():
        mapped = [mapper.map(r.element) if isinstance(r, Record) else None for r in found.records]
        items = [m.item if m else None for m in mapped if not (m and m.verdict.entity)]
        score, share = sum(map(_score, items)) / max(len(items), 1), 1.0
        if found.announced and most:
            share = found.announced / most
        elif score and not offer.sets:
            share = _share_served(usual, found.records, partial(get, offer))
        share = 1 if share >= (_COMPLETE_FOR_A_SET if offer.sets else _COMPLETE) else share
        trials.append(
            Trial(
                offer.prefix,
                round(score, 2),
                len(items),
                items.count(None),
                share,
                bool(offer.sets),
            )
        )
    return sorted(trials, key=_rank)


def _rank(trial: Trial) -> tuple[bool, bool, bool, float, float]:
    """Sort key: completeness outranks richness. A format that failed may do better next time."""
    return not trial.is_fit, not trial.failure, not trial.tried, -trial.share, -trial.score


def _score(item: Item | None) -> float:
    if item is None:
        return 0
    stated = {name for name, value in item.statements if value}
    details = (
        item.access,
        item.subjects,
        "dcterms:abstract" in stated,
        "bibo:pageStart" in stated,
        any(venue.title for venue in item.venues),
    )
    fields = coverage_of_item(item).fields.split()
    return _FOR_BEING_READ + len(fields) + _FOR_A_DETAIL * sum(map(bool, details))


def _share_served(wanted: list[str], listed: Records, get: Callable[[str], Records]) -> float:
    """Estimate the share of records that a format covers. RIOXX, for example, covers only some."""
    found = {record.header.identifier for record in listed}
    absent = [identifier for identifier in wanted if identifier not in found]
    asked = absent[:_MOST_ASKED_BY_NAME]
    served = 0
    for identifier in asked:
        try:
            served += bool(get(identifier))
        except FetchError:
            continue
    return 1 - len(absent) / len(wanted) * (1 - served / len(asked)) if asked else 1
