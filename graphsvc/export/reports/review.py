"""The doubtful pairs as a workbook, in which a partner's librarian answers yes or no."""

from collections import Counter

from graphsvc.export.reports.report import Report
from graphsvc.export.reports.tables import Scope, Table
from graphsvc.query.sparql.results import Result
from graphsvc.store.graph import lookup
from graphsvc.store.snapshot.snapshot import Snapshot

_ANSWER, _LINKS = "same?_yes_or_no", ("link", "other_link")
_COLUMNS = [
    *(_ANSWER, "kind", "name", "details", "other_name", "other_details"),
    *("evidence", "probability", *_LINKS, "note"),
]
_NOTES = (
    "Are the two in a row one? Answer yes or no, or leave it empty. Keep the headings and links."
)
_MOST_TITLES, _LONGEST_TITLE = 2, 90


class Review(Report):
    def __init__(self, snapshot: Snapshot, scope: Scope, suggestions: Result) -> None:
        rows = (
            [
                *(None, pair["kind"], pair["name"], _details(snapshot, str(pair["node"]))),
                *(pair["other_name"], _details(snapshot, str(pair["other"]))),
                *(pair["evidence"], pair["probability"]),
                *(f"{snapshot.base_url}{pair[side]}" for side in ("node", "other")),
                None,
            ]
            for pair in suggestions
        )
        table = Table("pairs", "Pairs", _NOTES, Result.of(_COLUMNS, rows), "", _LINKS, _ANSWER)
        super().__init__(scope._replace(topic="Who is who"), [table])


def _details(snapshot: Snapshot, path: str) -> str:
    """How many works a node has, of which years and partners, and the titles of the latest."""
    items = {owner for owner, _ in snapshot.catalog.members_of(path)}
    works = sorted(snapshot.catalog.works.of_items(items), key=lambda work: -(work.year or 0))
    if not works:
        return "registered, without works"
    years = sorted({work.year for work in works if work.year})
    homes = Counter(id for work in works for deposit in work.deposits for id in deposit.depositors)
    facts = [
        "1 work" if len(works) == 1 else f"{len(works)} works",
        "–".join(map(str, dict.fromkeys(years[:1] + years[-1:]))),
        *(lookup.label(snapshot, f"institution/{id}") for id, _ in homes.most_common(1)),
    ]
    if path.startswith("work/"):  # its title is its name
        facts[0] = works[0].main.genre_label
        more = ["; ".join(name for name, _ in works[0].main.byline)]
    else:
        titles = (work.title.value for work in works[:_MOST_TITLES])
        more = [t if len(t) <= _LONGEST_TITLE else f"{t[:_LONGEST_TITLE]}…" for t in titles]
    return " · ".join(filter(None, [", ".join(filter(None, facts)), *more]))
