"""The decisions in force, as the operator is shown them."""

from collections.abc import Iterator
from pathlib import Path

from graphsvc.archive import database
from graphsvc.archive.decisions import Decision
from graphsvc.query.sparql.results import Result
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot
from graphsvc.store.snapshot.snapshots import Snapshots

_COLUMNS = ["number", "made", "decision", "kind", "about", "reason", "by", "lapsed"]
_MOST_NAMED = 10


def listed(data: Path) -> Result:
    with database.reading(data) as archive:
        decisions = archive.decisions.in_force()
    lapsed = graph.manifest.lapsed if (graph := Snapshots(data).sound()) else {}
    rows = (
        (
            d.id,
            d.made,
            d.action,
            d.kind,
            d.description,
            d.reason,
            d.by,
            _lapse(lapsed.get(str(d.id))),
        )
        for d in decisions
    )
    return Result.of(_COLUMNS, rows)


def explanation(data: Path, number: int) -> list[str]:
    """What a decision is about; and for a take-down what else it covers, and what stays."""
    with database.reading(data) as archive:
        (decision,) = archive.decisions.get([number])
    lines = [decision.description]
    if decision.removes_items and len(decision.records) > 1:
        lines.append(f"It covers {len(decision.records)} records:")
        lines += (f"  {id} at {repository}" for repository, id in decision.records[:_MOST_NAMED])
    if decision.withdraws_person and (graph := Snapshots(data).sound()):
        lines += _what_stays(decision, graph)
    return lines


def _what_stays(decision: Decision, graph: Snapshot) -> Iterator[str]:
    yield "Their e-mail address, photo, home page and biography are withheld, in later lists too."
    if not (path := graph.catalog.find(decision.description.partition(": ")[0])):
        yield "No item names them, so their page is hidden too, for as long as that is so."
        return
    view = View(graph)
    count = len(view.sources(view.node(path), "gs:agent"))
    yield (
        f"Their name, identifiers, departments and page stay, because {count} of the items name"
        " them, and those are counted by department. To take an item down, withdraw it."
    )
    yield "The text of their files stays too, which may have an address in it."


def _lapse(reason: str | None) -> str:
    return f"no longer applies: {reason}" if reason else ""
