"""Declares our base and prefixes in a query that is sent elsewhere."""

import re
from collections.abc import Mapping

_IN_A_PROLOGUE = re.compile(
    r"\s+|#.*|(?:(?P<base>BASE)|PREFIX\s*(?P<prefix>[^\s:]*):)\s*<[^>]*>", re.I
)


def with_prologue(query: str, base_url: str | None, prefixes: Mapping[str, str]) -> str:
    """Add the BASE and PREFIX declarations that the query lacks. Some engines refuse duplicates."""
    at, after_base, declared = 0, 0, set()
    while found := _IN_A_PROLOGUE.match(query, at):
        at, after_base = found.end(), found.end() if found["base"] else after_base
        declared.add(found["prefix"])
    added = [f"BASE <{base_url}> "] if base_url and not after_base else []
    added += [
        f"PREFIX {p}: <{prefixes[p]}> " for p in prefixes if f"{p}:" in query and p not in declared
    ]
    return query[:after_base] + "".join(added) + ("\n" if added else "") + query[after_base:]
