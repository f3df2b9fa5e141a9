"""What tells a node from its namesakes: its institution, its years and its number of works."""

from typing import NamedTuple

from graphsvc.model.countries import country_name
from graphsvc.model.kinds import KINDS
from graphsvc.store.graph.captions import caption
from graphsvc.store.graph.listing import links_to
from graphsvc.store.graph.view import View
from graphsvc.store.search.counting import Output, output_of
from graphsvc.store.snapshot.snapshot import Snapshot


class Candidate(NamedTuple):
    path: str
    name: str
    institution: str  # the one that it belongs to, or for a person, that has most of their works
    years: str
    works: int | None  # None for a kind whose works are not counted

    @property
    def facts(self) -> str:
        works = "" if self.works is None else f"{self.works:,} work{'' if self.works == 1 else 's'}"
        return ", ".join(filter(None, (self.institution, self.years, works)))

    def __str__(self) -> str:
        return f"{self.name} ({self.facts})" if self.facts else self.name


def candidate(snapshot: Snapshot, view: View, path: str) -> Candidate:
    node, (kind, _, id), index = view.node(path), path.partition("/"), snapshot.search_index
    output = Output(0, [], [])
    if kind == "work" and (work := snapshot.catalog.works.get(id)):
        names = "; ".join(name for name, _ in work.source("name").byline[:3])
        return Candidate(path, work.listed_title, names, str(work.year or ""), None)
    if index and KINDS[kind].is_indexed:
        output = output_of(index, (target for _, target in links_to(snapshot, path)))
    homes = view.all(node, "gs:institution") + view.all(node, "org:unitOf")
    homes += view.all(node, "org:subOrganizationOf")
    institution = (
        view.label(homes[0]) if homes else country_name(view.text(node, "schema:addressCountry"))
    )
    if kind == "author" and not homes and output.institutions:
        institution = "in works of " + view.label(
            view.node(f"institution/{output.institutions[0]}")
        )
    institution = "" if institution in view.label(node) else institution
    years = "–".join(map(str, dict.fromkeys(output.years[:1] + output.years[-1:])))
    works = output.works if KINDS[kind].is_indexed else None
    return Candidate(path, caption(view, node), institution, years, works)
