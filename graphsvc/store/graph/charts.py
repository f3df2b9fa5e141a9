"""Counts by year or by month, laid out as bars."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from graphsvc.system import clock

_MOST_YEARS, _MOST_MONTHS = 40, 36
_FEW = 20  # with at most this many bars, there is room for more labels


class Bar(NamedTuple):
    period: str
    amount: int
    label: str
    is_major: bool  # its label is shown on a phone too


class Chart(NamedTuple):
    noun: str
    bars: list[Bar]  # for every period from the first to the last
    total: int  # including the periods that are not shown


def by_year(years: Iterable[int | None] | Mapping[int, int]) -> Chart:
    """A chart of works by year. Outlying years are left out, so a typo cannot squeeze the rest."""
    counts = Counter(years)
    shown = _span([y for y in counts if y and y <= clock.now().year + 1], _MOST_YEARS)
    bars = [
        Bar(
            str(y),
            counts[y],
            str(y) if len(shown) <= _FEW or not y % 5 else "",
            len(shown) < 7 or not y % 5,
        )
        for y in shown
    ]
    return Chart("work", bars, counts.total())


def by_month(downloads: Mapping[str, int]) -> Chart:
    counts = {int(month[:4]) * 12 + int(month[5:]) - 1: n for month, n in downloads.items()}
    now = clock.now().year * 12 + clock.now().month
    shown, bars = _span([month for month in counts if month <= now], _MOST_MONTHS), []
    for month in shown:
        period = f"{month // 12}-{month % 12 + 1:02}"
        label = period if len(shown) < 7 or not month % (3 if len(shown) <= _FEW else 6) else ""
        bars.append(Bar(period, counts.get(month, 0), label, len(shown) < 4 or not month % 12))
    return Chart("download", bars, sum(counts.values()))


def _span(periods: list[int], most: int) -> range:
    last = max(periods, default=0)
    return range(min((period for period in periods if period > last - most), default=1), last + 1)
