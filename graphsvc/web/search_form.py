"""The search that a request asks for, and the links that narrow or reorder it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlencode

from flask import abort, request

from graphsvc.derive.mapping.mapper import load_mapper
from graphsvc.model.iris import id_of
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.captions import caption
from graphsvc.store.graph.choosing import choose
from graphsvc.store.graph.lookup import Unknown
from graphsvc.store.search.counting import Counts
from graphsvc.store.search.index import FILTERS
from graphsvc.store.search.query import PERIOD, Search
from graphsvc.web.context import asked_year, is_asked, site, snapshot, view

_MOST_CHOICES = 10
_HEADINGS = {"jel": "JEL code"}
_ORDERS = ("relevance", "date")
_DEFAULTS = ("sort", _ORDERS[0]), ("suggested", "")


class Choice(NamedTuple):
    label: str
    works: int
    is_chosen: bool
    query: str  # the query string that toggles this choice


def asked() -> Search:
    given = ((name, [*filter(None, request.args.getlist(name))]) for name in FILTERS)
    choices = {name: [*{_value(name, v): None for v in own[:_MOST_CHOICES]}] for name, own in given}
    choices |= {name: [str(year)] if (year := asked_year(name)) else [] for name in PERIOD}
    text = request.args.get("q", "")
    return Search(snapshot().search_index, text, choices, is_asked("suggested"))


def order() -> str:
    if (chosen := request.args.get("sort") or _ORDERS[0]) not in _ORDERS:
        abort(400, f"sort must be {' or '.join(_ORDERS)}.")
    return chosen


def _value(facet: str, text: str) -> str:
    """A node or a type may be given by any of its names. One that is unknown has no works."""
    with suppress(Unknown):
        if facet in KINDS:
            return id_of(choose(snapshot(), text, facet))
    if facet == "type" and (genre := load_mapper(site().settings.data).genres.get(text)):
        return genre.label or genre.key
    return text.upper() if facet == "jel" else text


class SearchForm:
    def __init__(self, search: Search, counts: dict[str, Counts]) -> None:
        self._search, self.order = search, order()
        self.chosen = [(facet, value) for facet, own in search.choices.items() for value in own]
        self.orders = _ORDERS if search.wanted else ()
        self.facets = {
            _HEADINGS.get(name, name.capitalize()): list(self._choices(name, counts.get(name, {})))
            for name in search.choices
        }

    def query(self, *toggled: tuple[str, str], **changed: str) -> str:
        """The query string of this search, with some choices toggled or other arguments changed."""
        suggested = "true" if self._search.suggested else ""
        kept = {"q": self._search.text, "sort": self.order, "suggested": suggested} | changed
        chosen = sorted(set(self.chosen) ^ set(toggled))
        return urlencode([*(pair for pair in kept.items() if pair not in _DEFAULTS), *chosen])

    def _choices(self, facet: str, counts: Counts) -> Iterator[Choice]:
        chosen = self._search.choices[facet]
        values = [*chosen, *(value for value in counts if value not in chosen)]
        if facet == "year":
            values.sort(key=lambda year: (year in chosen, year.zfill(4)), reverse=True)
        if facet == "jel":  # one level at a time
            values = [v for v in values if v in chosen or v[:-1] in (chosen or [""])]
        for value in values:
            path = f"subject/jel-{value}" if facet == "jel" else f"{facet}/{value}"
            is_node = path.startswith(tuple(KINDS)) and (
                value in counts or snapshot().catalog.find(path)
            )
            label = caption(view(), view().node(path)) if is_node else value
            label = f"{facet} {value}" if facet in PERIOD else label
            yield Choice(label, counts.get(value, 0), value in chosen, self.query((facet, value)))
