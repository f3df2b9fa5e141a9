"""The provider's sets: by institution, type and series, and one of open items."""

import re
from collections.abc import Iterable

from graphsvc.derive.describing.placed_item import OPEN_ACCESS
from graphsvc.store.graph.view import View
from graphsvc.store.snapshot.snapshot import Snapshot

_NAMES = {
    "institution": "By institution",
    "series": "By journal or series",
    "type": "By type",
    OPEN_ACCESS: "Open access",
}


def with_parents(specs: Iterable[str]) -> list[str]:
    return sorted({name for spec in specs for name in (spec, spec.partition(":")[0])})


def name_of(spec: str, snapshot: Snapshot, view: View) -> str:
    kind, _, id = spec.partition(":")
    if not id:
        return _NAMES[kind]
    if kind == "type":
        return re.sub("(?=[A-Z])", " ", id).capitalize()
    return view.label(view.node(snapshot.catalog.find(f"{kind}/{id}") or f"{kind}/{id}"))
