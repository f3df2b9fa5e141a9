"""Finds the records that are one record at several addresses, and which has taken whose place.

Two records are *counterparts* if they have the same OAI identifier or the same handle. A record
that has gone has a *successor* if one of its counterparts is live.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import combinations

from graphsvc.archive.decisions import RecordKey
from graphsvc.archive.record_names import NamedRecord

_WORLDWIDE = re.compile(r"oai:[\w-]+(?:\.[\w-]+)+:|hdl:|doi:|https?://|repec:", re.I)
# What platforms are installed with, and unrelated repositories leave as it is.
_PLACEHOLDER = re.compile(
    r"localhost|127\.0\.0\.1|^hdl:123456789/|^oai:(?:generic\.eprints\.org|dspace\.myu\.edu"
    r"|(?:ojs|omp|ops|ocs)\d?\.pkp\.sfu\.ca|default\.must\.change|(?:www\.)?example\.(?:com|org)):",
    re.I,
)
_MOST_WITH_ONE_NAME = 20


class Succession:
    def __init__(self, shared: Iterable[NamedRecord] = ()) -> None:
        self._groups: dict[RecordKey, dict[RecordKey, NamedRecord]] = {}
        by_name = defaultdict(list)
        for record in shared:
            by_name[record.name].append(record)
        for name, records in by_name.items():
            for counterparts in _counterparts_among(name, records):
                self._join(counterparts)

    def with_counterparts(self, records: Iterable[RecordKey]) -> set[RecordKey]:
        return {other for key in records for other in self._groups.get(key, [key])}

    def successors(self) -> dict[RecordKey, RecordKey]:
        """For each record that has gone, the live counterpart that is most like it, and newest."""
        found = {}
        for key, group in self._groups.items():
            live = [] if group[key].is_live else [r for r in group.values() if r.is_live]
            ranked = [(r.key[1] == key[1], r.key[0] == key[0], r.arrival, r.key) for r in live]
            if ranked:
                found[key] = max(ranked)[-1]
        return found

    def doubled(self, withdrawn: Container[RecordKey] = ()) -> Counter[tuple[str, str]]:
        """For an earlier and a later repository, which may be one, how many items both have now."""
        found: Counter[tuple[str, str]] = Counter()
        for key, group in self._groups.items():
            if (own := group[key]).is_live and own.titles and key not in withdrawn:
                later = (r for r in group.values() if r.is_live and r.arrival > own.arrival)
                found.update({(key[0], record.key[0]) for record in later})
        return found

    def _join(self, records: list[NamedRecord]) -> None:
        group = {record.key: record for record in records}
        for record in records:
            group |= self._groups.get(record.key, {})
        self._groups.update(dict.fromkeys(group, group))


def _counterparts_among(name: str, records: list[NamedRecord]) -> Iterator[list[NamedRecord]]:
    """Records with one name. If that may name several things, their descriptions must agree too."""
    if _names_one_thing(name, records):
        yield records
        return
    alike = defaultdict(list)
    for record in records:
        for title in record.titles:
            alike[title].append(record)
    yield from alike.values()


def _names_one_thing(name: str, records: list[NamedRecord]) -> bool:
    if not _WORLDWIDE.match(name) or _PLACEHOLDER.search(name):
        return False
    return len(records) <= _MOST_WITH_ONE_NAME and not any(
        _are_neighbours(*pair) for pair in combinations(records, 2)
    )


def _are_neighbours(one: NamedRecord, other: NamedRecord) -> bool:
    """Whether they are two things in one repository, like chapters of one book.

    That is so if they have other titles, and also other bylines or were listed at the same time.
    """
    (titles, bylines), (other_titles, other_bylines) = _described(one), _described(other)
    at_once = max(one.runs.start, other.runs.start) < min(one.runs.stop, other.runs.stop)
    are_others = at_once or (bool(bylines and other_bylines) and bylines.isdisjoint(other_bylines))
    return one.key[0] == other.key[0] and titles.isdisjoint(other_titles) and are_others


def _described(record: NamedRecord) -> tuple[set[str], set[str]]:
    return {title for title, _ in record.titles}, {byline for _, byline in record.titles}
