"""The queries in `queries/`, by name."""

import re
from typing import NamedTuple

from graphsvc import bundled
from graphsvc.errors import SettingsError


class NamedQuery(NamedTuple):
    name: str
    summary: str  # the file's first line
    text: str


def named_queries() -> dict[str, NamedQuery]:
    texts = {path.stem: path.read_text("utf-8") for path in sorted(bundled.QUERIES.glob("*.rq"))}
    return {
        name: NamedQuery(name, text.partition("\n")[0].lstrip("# "), text)
        for name, text in texts.items()
    }


def query_text(name_or_text: str) -> str:
    if not re.fullmatch(r"[\w./-]+", name_or_text):
        return name_or_text
    known = named_queries()
    if name_or_text not in known:
        raise SettingsError(f"no query is called {name_or_text!r}; there are {', '.join(known)}")
    return known[name_or_text].text
