"""What a list of works shows of each one."""

from typing import NamedTuple

from graphsvc.derive.describing.works import Work
from graphsvc.derive.mapping.access import Access
from graphsvc.model.values import Text
from graphsvc.web.context import local, view


class Line(NamedTuple):
    title: Text
    page: str
    names: list[tuple[str, str]]  # each with its person's page
    more_names: int
    facts: str
    access: Access


def line_of(work: Work) -> Line:
    graph, root, named = view(), local(view().base_url), work.source("name")
    venues = (graph.label(graph.node(f"series/{id}")) for id in work.venues.value[:1])
    facts = [str(work.year or ""), work.source("type").genre_label, *venues]
    return Line(
        work.title,
        f"{root}item/{work.to_read.item}.html",
        [(name, f"{root}author/{id}.html") for name, id in named.byline],
        named.more_names,
        " · ".join(filter(None, facts)),
        work.access,
    )
