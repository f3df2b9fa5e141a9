"""Works per year, laid out as bars."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from graphsvc import clock

_MOST_YEARS = 40


class Chart(NamedTuple):
    bars: dict[int, int]  # every year from the first to the last
    elsewhere: int  # the works of other years


def by_year(years: Iterable[int | None] | Mapping[int, int]) -> Chart:
    """A mistyped year must not flatten the rest."""
    counts = Counter(years)
    known = [year for year in counts if year and year <= clock.now().year + 1]
    last = max(known, default=0)
    first = min((year for year in known if year > last - _MOST_YEARS), default=1)
    bars = {year: counts[year] for year in range(first, last + 1)}
    return Chart(bars, counts.total() - sum(bars.values()))
